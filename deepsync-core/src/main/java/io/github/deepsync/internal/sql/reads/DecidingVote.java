package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.Agreement;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Holds a vote of {@code ALL} or {@code ANY} among a parent's children by looking for one that decides it: a false for
 * {@code ALL}, or a true for {@code ANY}. It looks at those that have changed first.
 */
public final class DecidingVote {
    private final SqlContext statements;
    private final ValueChannel channel;
    private final Route route;
    private final Alias voter;

    public DecidingVote(SqlContext statements, ValueChannel channel, Route route) {
        this.statements = statements;
        this.channel = channel;
        this.route = route;
        this.voter = new Alias(statements.schema.of(route.from()), "v");
    }

    /** Whether so many votes can be held this way, and had better be. */
    public boolean suits(int parents) {
        return statements.fastPaths.uses(FastPath.DECIDING_VOTE)
                && parents <= statements.fastPaths.mostDecidingVotes()
                && channel.isLogical()
                && route.reverse().endsAtKeyHolder()
                && link().toRight().naturalKey() == null
                && vote().isPlain()
                && !vote().isConverted()
                && statements.isIndexed(route);
    }

    /** The value that wins if any voter holds it. */
    public boolean deciding() {
        return channel.rule() == Agreement.ANY;
    }

    /**
     * An expression that is 1 if a live voter holds that value, else 0 if there is any, and else null.
     *
     * @param key the columns that hold the parent's key
     * @param hasVoter whether it is known to have a live one
     * @param lock what follows each query
     */
    public Sql among(Alias parent, List<String> key, Collection<Key> changed, boolean hasVoter, String lock) {
        List<String> foreignKey =
                Alias.qualify(voter.of(link().table()), link().toRight().columns());
        String read = voter.read(vote());
        Sql decides = Sql.of(deciding() ? read + " <> " : read + " is null or " + read + " = ")
                .then(Sql.value(vote(), false))
                .inParentheses();
        String siblings = statements.dialect().byIndex(foreignKey, key);
        List<Sql> searches = new ArrayList<>();
        if (!changed.isEmpty() && changed.size() <= SqlContext.FEW_ROWS) {
            searches.add(voters(parent)
                    .where(decides)
                    .where(statements.keys.in(voter.key(), voter.entity(), List.copyOf(changed)))
                    .where(Alias.equal(foreignKey, key))
                    .select(List.of("1")));
        }
        searches.add(voters(parent).where(decides).where(siblings).select(List.of("1")));
        if (!hasVoter) {
            searches.add(voters(parent).where(siblings).select(List.of("0")));
        }
        searches.replaceAll(search -> search.then(" limit 1" + lock).inParentheses());
        return Sql.of("coalesce(").then(Sql.join(", ", searches)).then(hasVoter ? ", 0)" : ")");
    }

    private Select voters(Alias parent) {
        Select voters = statements.select().from(voter).whereLive(voter);
        Column own = voter.entity().tenant();
        Column parents = parent.entity().tenant();
        return own == null || parents == null ? voters : voters.where(voter.read(own) + " = " + parent.read(parents));
    }

    private Column vote() {
        return statements.schema.columnOf(channel.source(route));
    }

    private MappedLink link() {
        return statements.schema.of(route.relationship());
    }
}

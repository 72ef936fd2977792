package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Formula;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Lets a statement on the rows that hold a foreign key read the row that each refers to. Where an update can take values from a
 * query, that is a join. Elsewhere each column is a subquery, since no other form of a joined update serves all the databases.
 */
final class SourceColumns {
    /** A text, or else a column of the one row that an expression refers to. */
    private static final Pattern TEXT_OR_REFERRED =
            Pattern.compile("'(?:[^']|'')*'|\\br0_0\\.(?:\"[^\"]+\"|`[^`]+`|\\w+)");

    /** Stands for the condition that picks the source in a subquery. No SQL that Hibernate renders holds a NUL. */
    private static final String PICK = "\0";

    private final boolean joins;
    private final String table;
    private final List<String> sourceKey;
    private final List<String> foreignKey;
    private final Sql pick;

    /** What the join takes from the source. Its names are DeepSync's own, so that none is mistaken for one of the holder's. */
    private final List<String> taken;

    private final String expression;

    SourceColumns(SqlContext statements, Formula formula, Alias holder, Collection<Key> sources) {
        Formula.Join join = formula.joins().get(0);
        Alias source = new Alias(statements.schema.of(join.route().from()), join.prefix());
        MappedLink link = statements.schema.of(join.route().relationship());
        String name = source.entity().storage().root().name();
        this.joins = statements.dialect().updatesFromQueries();
        this.table = name + " " + source.of(name);
        this.sourceKey = source.key();
        this.foreignKey = Alias.qualify(holder.of(link.table()), link.toRight().columns());
        // A subquery that does not depend on the row is run only once.
        this.pick = sources.size() == 1
                ? statements.keys.in(sourceKey, source.entity(), List.copyOf(sources))
                : Sql.of(Alias.equal(sourceKey, foreignKey));
        this.taken = new ArrayList<>(sourceKey);
        this.expression = TEXT_OR_REFERRED
                .matcher(formula.sql().render(holder.prefix()))
                .replaceAll(match ->
                        Matcher.quoteReplacement(match.group().startsWith("'") ? match.group() : read(match.group())));
    }

    /** The SQL that a function makes of the expression. */
    Sql expression(UnaryOperator<String> around) {
        List<String> pieces = List.of(around.apply(expression).split(PICK, -1));
        return Sql.join("", Lists.indexed(pieces, (piece, i) -> i == 0 ? Sql.of(piece) : pick.then(piece)));
    }

    /** The table that {@link #expression} needs beside the holder's, if any. Its condition is added to a query. */
    Optional<String> joinTo(Select rows) {
        if (!joins) {
            return Optional.empty();
        }
        rows.where(Alias.equal(Lists.indexed(sourceKey, (column, i) -> "deepsync_source" + i), foreignKey));
        return Optional.of(
                "(select " + String.join(", ", Lists.indexed(taken, (column, i) -> column + " as deepsync_source" + i))
                        + " from " + table + ") deepsync_sources");
    }

    private String read(String column) {
        if (!joins) {
            return "(select " + column + " from " + table + " where " + PICK + ")";
        }
        taken.add(column);
        return "deepsync_source" + (taken.size() - 1);
    }
}

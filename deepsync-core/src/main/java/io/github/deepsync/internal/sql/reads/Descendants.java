package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.Subtree;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the rows below some others in one recursive query, where each holds the key of its parent. */
final class Descendants {
    /** MySQL and MariaDB stop a recursion at 1,000 levels. */
    private static final int MOST_LEVELS = 998;

    private final SqlContext statements;
    private final MappedLink link;
    private final Alias alias;

    Descendants(SqlContext statements, Route route) {
        this.statements = statements;
        this.link = statements.schema.of(route.relationship());
        this.alias = statements.alias(route.to());
    }

    /** Finds none where the parent is referred to by anything but an id of one column, or SQL cannot compare the values. */
    Subtree of(RowSet.ReachedFrom rows, Change change, @Nullable Property gate) {
        Collection<Key> from = rows.sources();
        Subtree found = new Subtree(new KeySet(), new KeySet());

        if (alias.key().size() > 1 || link.toRight().naturalKey() != null || !SweptRows.canFind(change, statements)) {
            return found;
        }
        String key = alias.key().get(0);
        List<String> parent =
                Alias.qualify(alias.of(link.table()), link.toRight().columns());
        // MariaDB and MySQL finish a recursion before they apply a limit.
        int levels = Math.min(MOST_LEVELS, 1 + statements.fastPaths.readAheadRows() / from.size());
        Sql goesOn = new SweptRows(statements, rows, change).needing();
        if (gate != null) {
            Column column = statements.schema.columnOf(gate);
            goesOn = goesOn.then(" and " + alias.read(column) + " = ").then(Sql.value(column, true));
        }
        for (List<Key> batch : statements.keys.batches(alias.entity(), from)) {
            Select children = statements.select().from(alias).where(statements.keys.in(parent, alias.entity(), batch));
            Select further = statements
                    .select()
                    .from(alias)
                    .from("deepsync_below b")
                    .where(parent.get(0) + " = b.row_key and b.goes_on = 1 and b.row_level < " + levels)
                    // A cycle in the data can only be entered where it starts.
                    .where(statements
                            .keys
                            .in(List.of("b.row_key"), alias.entity(), batch)
                            .negated());
            Sql flag = Sql.of("case when ").then(goesOn).then(" then 1 else 0 end");
            statements.jdbc.query(
                    Sql.of("with recursive deepsync_below (row_key, row_level, goes_on) as (")
                            .then(children.select(List.of(key, "1"), flag))
                            .then(" union all ")
                            .then(further.select(List.of(key, "b.row_level + 1"), flag))
                            .then(") select row_key, goes_on from deepsync_below limit "
                                    + statements.fastPaths.readAheadRows()),
                    row -> {
                        Key reached = row.key(alias.entity());
                        found.rows().add(reached);
                        if (row.number() == 1) {
                            found.changing().add(reached);
                        }
                    });
        }
        return found;
    }
}

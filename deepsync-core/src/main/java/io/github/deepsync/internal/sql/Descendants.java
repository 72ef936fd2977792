package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeySet;
import io.github.deepsync.internal.schema.MappedLink;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** Finds the live rows below some others in one recursive query, where each holds the key of its parent. */
final class Descendants {
    /** MySQL and MariaDB stop a recursion at 1,000 levels. It also ends a cycle in the data. */
    private static final int MOST_LEVELS = 998;

    private final Statements statements;
    private final MappedLink link;
    private final Alias alias;

    Descendants(Statements statements, Route route) {
        this.statements = statements;
        this.link = statements.schema.of(route.relationship());
        this.alias = statements.alias(route.to());
    }

    /** Finds none where the parent is referred to by anything but an id of one column. */
    Set<Key> of(Collection<Key> from) {
        Set<Key> found = new KeySet();
        if (alias.key().size() > 1 || link.toRight().naturalKey() != null) {
            return found;
        }
        String key = alias.key().get(0);
        List<String> parent =
                Alias.qualify(alias.of(link.table()), link.toRight().columns());
        for (List<Key> batch : statements.keys.batches(alias.entity(), from)) {
            Sql children = live().where(statements.keys.in(parent, alias.entity(), batch))
                    .select(List.of(key, "1"));
            Sql further = live().from("deepsync_below b")
                    .where(parent.get(0) + " = b.row_key and b.row_level < " + MOST_LEVELS)
                    .select(List.of(key, "b.row_level + 1"));
            statements.jdbc.query(
                    Sql.of("with recursive deepsync_below (row_key, row_level) as (")
                            .then(children)
                            .then(" union all ")
                            .then(further)
                            .then(") select row_key from deepsync_below"),
                    row -> found.add(row.key(alias.entity())));
        }
        return found;
    }

    private Select live() {
        return statements.select().from(alias).whereLive(alias);
    }
}

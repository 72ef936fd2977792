package io.github.deepsync.internal.sql.locks;

import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.locks.LockingQueries.Extra;
import io.github.deepsync.internal.sql.locks.LockingQueries.Rows;
import io.github.deepsync.internal.sql.locks.LockingQueries.Strength;
import io.github.deepsync.internal.sql.reads.SizeProbe;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.TreeRow;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Locks a few rows of a tree and those above them in one recursive query, in the order in which a climb would come to them. */
record AncestorLocks(SqlContext statements, LockingQueries queries, Route route) {
    /** A deeper tree takes further statements. It also ends the recursion where the rows form a ring. */
    private static final int MOST_LEVELS = 32;

    /** The parent's key is read from the foreign key, so that must be spelled as the id is. */
    boolean suit(Collection<Key> keys) {
        List<Column> id = statements.schema.of(route.to()).id().columns();
        return statements.fastPaths.uses(FastPath.READ_AHEAD)
                && statements.dialect().locksAlongRecursion()
                && keys.size() <= SqlContext.FEW_ROWS
                && id.size() == 1
                && id.get(0).javaType() != String.class
                && link().toRight().naturalKey() == null;
    }

    List<TreeRow> upwards(Collection<Key> keys, List<Property> properties) {
        Alias alias = statements.alias(route.to());
        Column id = alias.entity().id().columns().get(0);
        Supplier<Sql> more = () -> Sql.of(alias.of(link().table()) + "." + foreignKey() + ", "
                + new SizeProbe(statements, route).of(alias, keys.size()));

        Map<Key, TreeRow> found = new HashMap<>();
        queries.lock(
                candidates(keys),
                Strength.EXCLUSIVE,
                properties,
                new Extra(route, more, null, (locked, row) -> {
                    Object parent = row.value(id);
                    found.put(
                            locked.key(),
                            new TreeRow(locked, parent == null ? null : Key.of(List.of(parent)), row.raw() != null));
                }),
                new ArrayList<>());
        List<TreeRow> rows = new ArrayList<>();
        for (Key key : keys) {
            for (TreeRow row = found.remove(key); row != null; row = found.remove(row.parent())) {
                rows.add(row);
            }
        }
        return rows;
    }

    List<StoredRow> fromTheRoot(Collection<Key> keys) {
        List<StoredRow> rows = new ArrayList<>();
        queries.lock(path(keys, " desc"), Strength.EXCLUSIVE, List.of(), null, rows);
        statements.transaction.held.rememberPath(route, StoredRow.keys(rows));
        return rows;
    }

    /** A recursion costs InnoDB as much as four lookups by key, so the one that came before the flush is not repeated. */
    private Rows candidates(Collection<Key> keys) {
        Alias alias = statements.alias(route.to());
        Set<Key> locked = statements.transaction.held.pathAlong(route);
        if (!locked.containsAll(keys) || locked.size() > statements.keys.batchSize(alias.entity())) {
            return path(keys, "");
        }
        List<Key> batch = KeyList.sorted(locked);
        return new Rows(List.of("path", route), batch, () -> statements.byKeys(alias, batch), alias, batch.size());
    }

    private Rows path(Collection<Key> keys, String direction) {
        List<Key> start = KeyList.sorted(keys);
        int most = keys.size() * (MOST_LEVELS + 1);
        return new Rows(
                List.of("ancestors", route, direction),
                start,
                () -> query(start, direction, most),
                statements.alias(route.to()),
                most,
                "a.row_level" + direction + ", a.row_key");
    }

    /** The recursion locks nothing, so it only proposes rows. What counts is how they are linked once they are locked. */
    private Select query(List<Key> keys, String direction, int most) {
        Alias alias = statements.alias(route.to());
        MappedEntity entity = alias.entity();
        String table = link().table();
        String key = entity.storage()
                .tables()
                .get(entity.storage().indexOf(table))
                .keyColumns()
                .get(0);
        Sql above = Sql.of("with recursive deepsync_above (row_key, row_level) as (select l." + key + ", 0 from "
                        + table + " l where ")
                .then(statements.keys.in(List.of("l." + key), entity, keys))
                .then(" union all select (select l." + foreignKey() + " from " + table + " l where l." + key
                        + " = a.row_key), a.row_level + 1 from deepsync_above a where a.row_key is not null and a.row_level < "
                        + MOST_LEVELS + ") ");
        // InnoDB locks rows as it comes to them, whatever the order of the result. The limit keeps the order of the
        // inner query.
        Select rows = statements
                .select()
                .after(above)
                .modified(statements.dialect().joinsAsWritten())
                .from("(select row_key, row_level from deepsync_above order by row_level" + direction
                        + ", row_key limit " + most + ") a");
        return statements.byKey(rows, alias).where(alias.key().get(0) + " = a.row_key");
    }

    private String foreignKey() {
        return link().toRight().columns().get(0);
    }

    private MappedLink link() {
        return statements.schema.of(route.relationship());
    }
}

package io.github.deepsync.internal.sql.locks;

import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.reads.SqlReader;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import java.util.Collection;
import java.util.List;

/**
 * Locks the children of one row through the index of their foreign key, where InnoDB would otherwise find them first and then lock
 * them in lists of keys. It keeps the entries for one parent in key order. Above READ COMMITTED, finding the rows locks those
 * entries anyway.
 */
record ChildLocks(SqlContext statements, LockingQueries queries, SqlReader reader, Route route) {
    boolean suit(Collection<Key> parents) {
        MappedEntity child = statements.schema.of(route.to());
        return parents.size() == 1
                && route.endsAtKeyHolder()
                && link().toRight().naturalKey() == null
                && child.storage().tables().size() == 1
                && child.tenant() == null
                && !statements.transaction.isOwn(
                        route.from(), parents.iterator().next())
                && reader.isAheadOfPlainReads()
                && statements.database.isIndexed(
                        link().table(), link().toRight().columns());
    }

    List<StoredRow> of(Key parent, Liveness which, List<Property> properties) {
        List<StoredRow> rows = new StoredRowList(statements.heap);
        List<Key> start = List.of(parent);
        if (which == Liveness.ANY
                || !route.from().isSoftDeletable()
                || Lists.any(reader.read(route.from(), start), StoredRow::live)) {
            Alias alias = statements.alias(route.to());
            queries.lock(
                    new LockingQueries.Rows(
                            List.of("indexed", route),
                            start,
                            () -> children(start, alias),
                            alias,
                            LockingQueries.Rows.MANY,
                            String.join(", ", keyOfLinks(alias))),
                    LockingQueries.Strength.EXCLUSIVE,
                    properties,
                    null,
                    rows);
        }
        return rows;
    }

    /** The first table gives only keys, so the index serves however many there are. A hint would fail once a migration renames it. */
    private Select children(List<Key> parent, Alias alias) {
        Select links = statements
                .select()
                .modified(statements.dialect().joinsAsWritten())
                .from(link().table() + " l")
                .where(statements.keys.in(
                        Alias.qualify("l", link().toRight().columns()), statements.schema.of(route.from()), parent));
        return statements.byKey(links, alias).where(Alias.equal(alias.key(), keyOfLinks(alias)));
    }

    private static List<String> keyOfLinks(Alias alias) {
        return Alias.qualify("l", alias.entity().storage().root().keyColumns());
    }

    private MappedLink link() {
        return statements.schema.of(route.relationship());
    }
}

package io.github.deepsync.internal.sql.locks;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.sql.locks.LockingQueries.Extra;
import io.github.deepsync.internal.sql.locks.LockingQueries.Rows;
import io.github.deepsync.internal.sql.locks.LockingQueries.Strength;
import io.github.deepsync.internal.sql.reads.ShareColumns;
import io.github.deepsync.internal.sql.reads.SqlReader;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.LockedParent;
import io.github.deepsync.internal.store.RollupShare;
import io.github.deepsync.internal.store.RowLocker;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Row locks, taken as the dialect says. */
public final class SqlLocker implements RowLocker {

    private final SqlContext statements;
    private final LockingQueries queries;
    private final SqlReader reader;
    private final GaleraWriteLocks claims;

    public SqlLocker(SqlContext statements, SyncGraph graph) {
        this.statements = statements;
        this.queries = new LockingQueries(statements, graph);
        this.claims = new GaleraWriteLocks(statements, graph);
        this.reader = new SqlReader(statements, true);
    }

    @Override
    public List<StoredRow> lock(EntityType type, Collection<Key> keys, List<Property> properties) {
        List<StoredRow> rows = lock(type, keys, properties, Strength.EXCLUSIVE);
        claimIfLocal(type, rows);
        return rows;
    }

    @Override
    public List<StoredRow> share(EntityType type, Collection<Key> keys) {
        if (keys.isEmpty()) {
            return List.of();
        }
        boolean rewrites = statements.dialect().snapshotGuard() == SqlDialect.SnapshotGuard.REWRITE;
        // A row that will be written must not be shared first: two sharers would wait for each other.
        if (statements.server().locksAreLocal() || (rewrites && statements.isKnownSnapshot())) {
            return lock(type, keys);
        }
        List<StoredRow> rows = lock(type, keys, List.of(), Strength.SHARE);
        return rewrites && statements.readsFromSnapshot() ? lock(type, keys) : rows;
    }

    @Override
    public List<StoredRow> keep(EntityType type, Collection<Key> keys) {
        return lock(type, keys, List.of(), Strength.KEEP);
    }

    /** The check of a foreign key would be refused a row that has changed since the snapshot, unless by this transaction. */
    @Override
    public void beforeReferring(EntityType type, Collection<Key> keys) {
        if (!keys.isEmpty() && statements.server().refusesNewerRows() && statements.readsFromSnapshot()) {
            claims.claim(type, keys);
        }
    }

    @Override
    public boolean isOwn(EntityType type, Key key) {
        return statements.transaction.isOwn(type, key);
    }

    @Override
    public List<StoredRow> lockReached(RowSet.ReachedFrom reached, List<Property> properties) {
        Route route = reached.route();
        Collection<Key> from = reached.sources();
        Liveness fromWhich = reached.which();
        if (!statements.dialect().locksThroughJoins() || !(isOneBatch(route, from) || route.endsAtKeyHolder())) {
            List<StoredRow> rows =
                    statements.using(reader.reach(route, from, fromWhich), keys -> lock(route.to(), keys, properties));
            if (route.endsAtKeyHolder() && !rows.isEmpty() && !reader.isAheadOfPlainReads()) {
                // A row may have moved while its lock was awaited, unless a locking read has found it.
                return statements.using(
                        reader.reach(route, from, fromWhich),
                        still -> StoredRowList.where(rows, row -> still.contains(row.key())));
            }
            return rows;
        }
        List<StoredRow> rows = new StoredRowList(statements.heap);
        if (route.endsAtKeyHolder()) {
            statements.traverse(
                    route,
                    from,
                    links -> queries.lock(
                            new Rows(links.only(links.from, fromWhich).select, links.to, Rows.MANY),
                            Strength.EXCLUSIVE,
                            properties,
                            null,
                            rows));
        } else {
            queries.lock(rowsOf(reached), Strength.EXCLUSIVE, properties, null, rows);
        }
        return rows;
    }

    @Override
    public Optional<LockedParent> lockParent(
            Route route,
            Key child,
            Liveness which,
            List<Property> properties,
            List<RollupChannel> rollups,
            int recountLimit) {
        Traversal links = statements.traverse(route, List.of(child));
        ShareColumns columns = new ShareColumns(statements, rollups, route, links, recountLimit);
        List<StoredRow> rows = new ArrayList<>();
        List<@Nullable RollupShare> shares = new ArrayList<>();
        queries.lock(
                new Rows(links.only(links.from, which).select, links.join(links.to), 1),
                Strength.EXCLUSIVE,
                properties,
                new Extra(columns.sql(), links.from, row -> shares.add(columns.read(row))),
                rows);
        claimIfLocal(route.to(), rows);
        return rows.stream().findFirst().map(row -> new LockedParent(row, shares.get(0)));
    }

    /** A statement that works out its own values cannot tell afterwards which rows a trigger has left out. */
    @Override
    public OptionalLong lockUnread(RowSet.ReachedFrom reached) {
        if (!statements.dialect().locksThroughJoins()
                || !isOneBatch(reached.route(), reached.sources())
                || statements.isKnownSnapshot()) {
            return OptionalLong.empty();
        }
        long rows = queries.count(rowsOf(reached));
        return statements.readsFromSnapshot()
                        || statements.database.maySkipRows(statements
                                .schema
                                .of(reached.type())
                                .storage()
                                .root()
                                .name())
                ? OptionalLong.empty()
                : OptionalLong.of(rows);
    }

    /**
     * Above READ COMMITTED, MariaDB counts votes with a locking read. Two transactions that have each written a voter
     * would wait for each other there, so the second must wait for the target before it writes.
     */
    @Override
    public void lockBeforeSources(Route route, Collection<Key> sources) {
        if (statements.needs(SqlDialect.SnapshotGuard.LOCKING_READS)) {
            lock(route.to(), new SqlReader(statements, false).reach(route, sources, Liveness.ANY));
        }
    }

    @Override
    public boolean locksReferencedRows() {
        return statements.dialect().locksReferencedRows();
    }

    private List<StoredRow> lock(EntityType type, Collection<Key> keys, List<Property> properties, Strength strength) {
        Alias alias = statements.alias(type);
        List<StoredRow> rows = new StoredRowList(statements.heap);
        for (List<Key> batch : statements.keys.batches(alias.entity(), keys)) {
            queries.lock(
                    new Rows(statements.byKeys(alias, batch), alias, batch.size()), strength, properties, null, rows);
        }
        return rows;
    }

    private void claimIfLocal(EntityType type, List<StoredRow> locked) {
        if (!locked.isEmpty() && statements.server().locksAreLocal()) {
            claims.claim(type, StoredRow.keys(locked));
        }
    }

    private boolean isOneBatch(Route route, Collection<Key> from) {
        return !from.isEmpty() && from.size() <= statements.keys.batchSize(statements.schema.of(route.from()));
    }

    /** Each source that holds the key leads to one row at most. */
    private Rows rowsOf(RowSet.ReachedFrom reached) {
        Alias alias = new Alias(statements.schema.of(reached.type()), "r");
        Route route = reached.route();
        return new Rows(
                statements
                        .select()
                        .from(alias)
                        .where(statements.reached(
                                alias.key(), route, KeyList.sorted(reached.sources()), reached.which())),
                alias,
                route.reverse().endsAtKeyHolder() ? reached.sources().size() : Rows.MANY);
    }
}

package io.github.deepsync.internal.sql.locks;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.sql.locks.LockingQueries.Extra;
import io.github.deepsync.internal.sql.locks.LockingQueries.Rows;
import io.github.deepsync.internal.sql.locks.LockingQueries.Strength;
import io.github.deepsync.internal.sql.reads.ShareColumns;
import io.github.deepsync.internal.sql.reads.SizeProbe;
import io.github.deepsync.internal.sql.reads.SqlReader;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.LockedParent;
import io.github.deepsync.internal.store.RollupShare;
import io.github.deepsync.internal.store.RowLocker;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import io.github.deepsync.internal.store.TreeRow;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Row locks, taken as the dialect says. */
public final class SqlLocker implements RowLocker {

    private final SqlContext statements;

    private final SyncGraph graph;
    private final LockingQueries queries;
    private final SqlReader reader;
    private final GaleraWriteLocks claims;

    public SqlLocker(SqlContext statements, SyncGraph graph) {
        this.statements = statements;
        this.graph = graph;
        this.queries = new LockingQueries(statements, graph);
        this.claims = new GaleraWriteLocks(statements, graph);
        this.reader = new SqlReader(statements, true);
    }

    @Override
    public List<StoredRow> lock(EntityType type, Collection<Key> keys, List<Property> properties) {
        List<StoredRow> held = statements.transaction.held.find(type, keys, properties, true);
        return held != null ? held : lockAnew(type, keys, properties, null);
    }

    @Override
    public List<StoredRow> lockForLinks(EntityType type, Collection<Key> keys, Collection<Route> routes) {
        if (routes.isEmpty() || keys.size() > SqlContext.FEW_ROWS) {
            return lock(type, keys);
        }
        Set<Property> properties = new LinkedHashSet<>();
        List<Route> summed = new ArrayList<>();
        for (Route route : routes) {
            for (Channel channel : graph.channelsAlong(route)) {
                if (channel instanceof PropertyChannel judged && channel.followsLinks()) {
                    properties.add(judged.property());
                }
            }
            if (!graph.deltas().along(route).isEmpty()) {
                summed.add(route);
            }
        }
        return lockAnew(
                type,
                keys,
                List.copyOf(properties),
                summed.isEmpty() ? null : sizesAlong(summed, statements.alias(type)));
    }

    @Override
    public List<StoredRow> share(EntityType type, Collection<Key> keys) {
        List<StoredRow> held = statements.transaction.held.find(type, keys, List.of(), false);
        return held != null ? held : statements.database.guessing(() -> shareAnew(type, keys));
    }

    @Override
    public List<StoredRow> keep(EntityType type, Collection<Key> keys) {
        return lock(type, keys, List.of(), Strength.KEEP, null);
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
        ChildLocks children = new ChildLocks(statements, queries, reader, route);
        if (children.suit(from)) {
            List<StoredRow> rows = children.of(from.iterator().next(), fromWhich, properties);
            claimIfLocal(route.to(), rows);
            return rows;
        } else if (!statements.dialect().locksThroughJoins() || !(isOneBatch(route, from) || route.endsAtKeyHolder())) {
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
            for (List<Key> batch : statements.keys.batches(statements.schema.of(route.from()), from)) {
                Supplier<Select> holders = () -> {
                    Traversal links = statements.traverse(route, batch);
                    return links.only(links.from, fromWhich).select;
                };
                queries.lock(
                        new Rows(
                                List.of("children", route, fromWhich),
                                batch,
                                holders,
                                statements.alias(route.to()),
                                Rows.MANY),
                        Strength.EXCLUSIVE,
                        properties,
                        null,
                        rows);
            }

        } else {
            queries.lock(rowsOf(reached), Strength.EXCLUSIVE, properties, null, rows);
        }
        return rows;
    }

    @Override
    public Optional<LockedParent> lockParent(
            Route route, Key child, Liveness which, List<Property> properties, List<RollupChannel> rollups) {
        Alias parents = statements.alias(route.to());
        Alias children = Traversal.start(statements.schema, route);
        ShareColumns columns = new ShareColumns(statements, rollups, route, children);
        Supplier<Select> joined = () -> {
            Traversal links = statements.traverse(route, List.of(child));
            links.only(children, which).join(parents);
            return links.select;
        };
        List<StoredRow> rows = new ArrayList<>(1);
        List<LockedParent> found = new ArrayList<>(1);
        Extra share = new Extra(
                RollupChannel.propertiesOf(rollups),
                () -> columns.sql().then(", " + new SizeProbe(statements, route).of(statements.traverse(route), 1)),
                children,
                (parent, row) -> {
                    List<Subtotal> terms = columns.read(row);
                    found.add(
                            new LockedParent(parent, terms == null ? null : new RollupShare(terms, row.raw() != null)));
                });
        queries.lock(
                new Rows(List.of("parent", route, which), List.of(child), joined, parents, 1),
                Strength.EXCLUSIVE,
                properties,
                share,
                rows);
        claimIfLocal(route.to(), rows);
        return found.isEmpty() ? Optional.empty() : Optional.of(found.get(0));
    }

    @Override
    public List<TreeRow> lockUpwards(Route route, Collection<Key> keys, List<Property> properties) {
        AncestorLocks ancestors = new AncestorLocks(statements, queries, route);
        if (ancestors.suit(keys)) {
            List<TreeRow> rows = statements.database.guessing(() -> ancestors.upwards(keys, properties));
            claimIfLocal(route.to(), Lists.map(rows, TreeRow::row));
            // A snapshot may not show a row at all.
            if (rows.stream()
                    .map(row -> row.row().key())
                    .collect(Collectors.toSet())
                    .containsAll(keys)) {
                return rows;
            }
        }
        List<StoredRow> rows = lock(route.to(), keys, properties);
        Map<Key, Key> parents = new HashMap<>();
        reader.links(route, keys, Liveness.ANY).forEach(link -> parents.put(link.from(), link.to()));
        Set<Key> large = reader.totals().largeAmong(route, keys);
        return Lists.map(rows, row -> new TreeRow(row, parents.get(row.key()), large.contains(row.key())));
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
        if (statements.dialect().snapshotGuard() != SqlDialect.SnapshotGuard.LOCKING_READS) {
            return;
        }
        AncestorLocks ancestors = new AncestorLocks(statements, queries, route);
        if (Lists.any(graph.channelsAlong(route), graph.deltas()::climbsTree) && ancestors.suit(sources)) {
            // Each level counts its children, so the writers of cousins would meet too.
            claimIfLocal(
                    route.to(),
                    statements.database.guessing(
                            () -> statements.readsFromSnapshot() ? ancestors.fromTheRoot(sources) : List.of()));
        } else if (statements.readsFromSnapshot()) {
            lock(route.to(), new SqlReader(statements, false).reach(route, sources, Liveness.ANY));
        }
    }

    @Override
    public Set<Key> sourcesLockedByReading(Route route, Collection<Key> targets) {
        return reader.isAheadOfPlainReads()
                ? new SqlReader(statements, false).reach(route.reverse(), targets, Liveness.ANY)
                : Set.of();
    }

    @Override
    public boolean locksByWriting() {
        return reader.isAheadOfPlainReads() && !statements.server().locksAreLocal();
    }

    @Override
    public boolean locksReferencedRows() {
        return statements.dialect().locksReferencedRows();
    }

    private Extra sizesAlong(List<Route> routes, Alias parents) {
        return new Extra(
                routes,
                () -> Sql.join(
                        ", ",
                        Lists.map(
                                routes,
                                route -> Sql.of(new SizeProbe(statements, route).of(parents, SqlContext.FEW_ROWS)))),
                null,
                (parent, row) -> {
                    for (Route route : routes) {
                        statements.transaction.held.rememberSize(route, parent.key(), row.raw() != null);
                    }
                });
    }

    private List<StoredRow> lockAnew(
            EntityType type, Collection<Key> keys, List<Property> properties, @Nullable Extra extra) {
        List<StoredRow> rows =
                statements.database.guessing(() -> lock(type, keys, properties, Strength.EXCLUSIVE, extra));
        claimIfLocal(type, rows);
        return rows;
    }

    private List<StoredRow> shareAnew(EntityType type, Collection<Key> keys) {
        boolean rewrites = statements.dialect().snapshotGuard() == SqlDialect.SnapshotGuard.REWRITE;
        // A row that will be written must not be shared first: two sharers would wait for each other.
        if (statements.server().locksAreLocal() || (rewrites && statements.isKnownSnapshot())) {
            return lock(type, keys);
        }
        List<StoredRow> rows = lock(type, keys, List.of(), Strength.SHARE, null);
        return rewrites && statements.readsFromSnapshot() ? lock(type, keys) : rows;
    }

    private List<StoredRow> lock(
            EntityType type,
            Collection<Key> keys,
            List<Property> properties,
            Strength strength,
            @Nullable Extra extra) {

        Alias alias = statements.alias(type);
        List<StoredRow> rows = new StoredRowList(statements.heap);
        for (List<Key> batch : statements.keys.batches(alias.entity(), keys)) {
            queries.lock(
                    new Rows(type, batch, () -> statements.byKeys(alias, batch), alias, batch.size()),
                    strength,
                    properties,
                    extra,
                    rows);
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
        List<Key> sources = KeyList.sorted(reached.sources());
        return new Rows(
                List.of("reached", route, reached.which()),
                sources,
                () -> statements
                        .select()
                        .from(alias)
                        .where(statements.reached(alias.key(), route, sources, reached.which())),
                alias,
                route.reverse().endsAtKeyHolder() ? reached.sources().size() : Rows.MANY);
    }
}

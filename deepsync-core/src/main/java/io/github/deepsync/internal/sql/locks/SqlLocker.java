package io.github.deepsync.internal.sql.locks;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Isolation;
import io.github.deepsync.internal.sql.Jdbc;
import io.github.deepsync.internal.sql.RowShape;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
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
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Row locks, taken as the dialect says. */
public final class SqlLocker implements RowLocker {

    private final SqlContext statements;
    private final SqlDialect dialect;
    private final SqlReader reader;
    private final GaleraWriteLocks claims;

    public SqlLocker(SqlContext statements) {
        this.statements = statements;
        this.dialect = statements.dialect;
        this.claims = new GaleraWriteLocks(statements);
        this.reader = new SqlReader(statements, true);
    }

    @Override
    public List<StoredRow> lock(EntityType type, Collection<Key> keys, List<Property> properties) {
        return lock(type, keys, properties, true);
    }

    @Override
    public List<StoredRow> share(EntityType type, Collection<Key> keys) {
        boolean rewrites = dialect.snapshotGuard() == SqlDialect.SnapshotGuard.REWRITE;
        // A row that will be written must not be shared first: two sharers would wait for each other.
        if (statements.server().locksAreLocal() || (rewrites && statements.transaction.isolation.isKnownSnapshot())) {
            return lock(type, keys, List.of(), true);
        }
        List<StoredRow> rows = lock(type, keys, List.of(), false);
        return rewrites && !keys.isEmpty() && statements.readsFromSnapshot() ? lock(type, keys, List.of(), true) : rows;
    }

    @Override
    public List<StoredRow> keep(EntityType type, Collection<Key> keys) {
        Alias alias = statements.alias(type);
        RowShape shape = new RowShape(alias, List.of());
        List<StoredRow> rows = new StoredRowList();
        statements
                .keys
                .batches(alias.entity(), keys)
                .forEach(batch -> statements.jdbc.query(
                        statements.byKeys(alias, batch).select(shape.columns()).then(dialect.keepClause(alias.all())),
                        row -> rows.add(shape.read(row))));
        return rows;
    }

    /** The check of a foreign key would be refused a row that has changed since the snapshot, unless by this transaction. */
    @Override
    public void beforeReferring(EntityType type, Collection<Key> keys) {
        if (statements.server().refusesNewerRows() && statements.readsFromSnapshot()) {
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
        if (!dialect.locksThroughJoins() || !(isOneBatch(route, from) || route.endsAtKeyHolder())) {
            List<StoredRow> rows = lock(route.to(), reader.reach(route, from, fromWhich), properties);
            if (route.endsAtKeyHolder() && !rows.isEmpty() && !reader.isAheadOfPlainReads()) {
                // A row may have moved while its lock was awaited, unless a locking read has found it.
                Set<Key> still = reader.reach(route, from, fromWhich);
                return StoredRowList.where(rows, row -> still.contains(row.key()));
            }
            return rows;
        }
        List<StoredRow> rows = new StoredRowList();
        if (route.endsAtKeyHolder()) {
            statements.traverse(
                    route,
                    from,
                    links -> lock(links.only(links.from, fromWhich).select, links.to, properties, true, rows));
        } else {
            Alias alias = new Alias(statements.schema.of(route.to()), "r");
            lock(select(alias, reached), alias, properties, true, rows);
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
        lock(
                links.only(links.from, which).select,
                links.join(links.to),
                properties,
                true,
                rows,
                new Extra(columns.sql(), row -> shares.add(columns.read(row))));
        claimIfLocal(route.to(), rows);
        return rows.stream().findFirst().map(row -> new LockedParent(row, shares.get(0)));
    }

    @Override
    public OptionalLong lockUnread(RowSet.ReachedFrom reached) {
        Isolation isolation = statements.transaction.isolation;
        if (!dialect.locksThroughJoins()
                || !isOneBatch(reached.route(), reached.sources())
                || isolation.isKnownSnapshot()) {
            return OptionalLong.empty();
        }
        Alias alias = new Alias(statements.schema.of(reached.type()), "r");
        Sql locking = select(alias, reached).select(List.of("1")).then(clause(alias, true));
        long[] rows = {0};
        statements.jdbc.query(
                Sql.of("select count(*), " + dialect.snapshotTest() + " from ")
                        .then(locking.inParentheses())
                        .then(" locked"),
                row -> {
                    rows[0] = row.number();
                    isolation.learn(row.number() == 1);
                });
        return statements.readsFromSnapshot() ? OptionalLong.empty() : OptionalLong.of(rows[0]);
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
        return dialect.locksReferencedRows();
    }

    private List<StoredRow> lock(EntityType type, Collection<Key> keys, List<Property> properties, boolean exclusive) {
        Alias alias = statements.alias(type);

        List<StoredRow> rows = new StoredRowList();
        for (List<Key> batch : statements.keys.batches(alias.entity(), keys)) {
            lock(statements.byKeys(alias, batch), alias, properties, exclusive, rows);
        }
        claimIfLocal(type, rows);
        return rows;
    }

    private void claimIfLocal(EntityType type, List<StoredRow> locked) {
        if (statements.server().locksAreLocal()) {
            claims.claim(type, StoredRow.keys(locked));
        }
    }

    private void lock(Select select, Alias alias, List<Property> properties, boolean exclusive, List<StoredRow> into) {
        lock(select, alias, properties, exclusive, into, null);
    }

    private void lock(
            Select select,
            Alias alias,
            List<Property> properties,
            boolean exclusive,
            List<StoredRow> into,
            @Nullable Extra extra) {
        statements.requireSafeIsolation();
        // Asking the driver would cost a round trip, so the first lock of a transaction asks along the way.
        String question = statements.transaction.isolation.isKnown() ? null : dialect.snapshotTest();
        if (question != null && !exclusive) {
            select.where(question + " = 0");
        }
        RowShape shape = new RowShape(alias, properties);
        List<String> columns = Select.columns(shape.columns(), question == null ? List.of() : List.of(question));
        Sql sql = (extra == null ? select.select(columns) : select.select(columns, extra.columns()))
                .then(clause(alias, exclusive));
        int first = into.size();
        statements.jdbc.query(sql, row -> {
            into.add(shape.read(row));
            if (question != null) {
                statements.transaction.isolation.learn(row.number() == 1);
            }
            if (extra != null) {
                extra.reader().accept(row);
            }
        });
        if (into.size() > first && statements.needs(SqlDialect.SnapshotGuard.REWRITE)) {
            rewrite(alias.entity(), StoredRow.keys(into.subList(first, into.size())));
        }
    }

    private boolean isOneBatch(Route route, Collection<Key> from) {
        return !from.isEmpty() && from.size() <= statements.keys.batchSize(statements.schema.of(route.from()));
    }

    private Select select(Alias alias, RowSet.ReachedFrom rows) {
        return statements
                .select()
                .from(alias)
                .where(statements.reached(alias.key(), rows.route(), KeyList.sorted(rows.sources()), rows.which()));
    }

    private String clause(Alias alias, boolean exclusive) {
        return " order by " + String.join(", ", alias.key()) + dialect.lockClause(exclusive, alias.all());
    }

    /** Writes rows as they are. An identity column may refuse even its own value, so another is preferred. */
    private void rewrite(MappedEntity entity, List<Key> keys) {
        Table table = entity.storage().root();
        String column = entity.attributes().values().stream()
                .filter(attribute -> attribute.isUpdatable() && attribute.generator() == null)
                .map(Attribute::requireColumn)
                .filter(candidate -> candidate.table().equals(table.name()))
                .map(Column::name)
                .findFirst()
                .orElse(table.keyColumns().get(0));
        for (List<Key> batch : statements.keys.batches(entity, keys)) {
            statements.jdbc.update(Sql.of("update " + table.name() + " set " + column + " = " + column + " where ")
                    .then(statements.keys.in(table.keyColumns(), entity, batch)));
        }
    }

    /** Further columns that a lock reads along the way. */
    private record Extra(Sql columns, Jdbc.RowHandler reader) {}
}

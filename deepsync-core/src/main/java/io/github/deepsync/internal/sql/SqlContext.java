package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.HeapBudget;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import io.github.deepsync.internal.sql.dialect.ServerTraits;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.sql.dialect.Surroundings;
import io.github.deepsync.internal.store.Liveness;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.type.SqlTypes;
import org.jspecify.annotations.Nullable;

/** What every class that writes SQL for one session needs. */
public final class SqlContext {

    /** For so few rows, a search for each costs little. */
    public static final int FEW_ROWS = 8;

    public final Schema schema;
    public final Database database;
    public final FastPaths fastPaths;
    /** The most children that a parent can have and still be counted anew at every change. */
    public final int recountUpTo;

    public final Jdbc jdbc;
    public final KeyConditions keys;
    public final HeapBudget heap;

    public final SharedSessionContractImplementor session;

    public final TransactionFacts transaction;

    private final @Nullable Object tenant;

    public SqlContext(
            Schema schema,
            Catalog catalog,
            SharedSessionContractImplementor session,
            Settings settings,
            HeapBudget heap) {
        this.heap = heap;
        this.fastPaths = settings.fastPaths();
        this.recountUpTo = settings.recountUpTo();
        this.schema = schema;
        this.database = catalog.of(session);
        this.session = session;
        this.jdbc = new Jdbc(database);
        this.keys = new KeyConditions(database, settings.batchSize());
        this.transaction = database.transaction;
        this.tenant = session.getLoadQueryInfluencers().getEnabledFilter(HibernateInternals.TENANT_FILTER) == null
                ? null
                : session.getTenantIdentifierValue();
    }

    public SqlDialect dialect() {
        return database.dialect();
    }

    public Select select() {
        return new Select(tenant);
    }

    /**
     * A query for a batch of keys. For a single key it is built once, and used again by later transactions.
     *
     * @param shape all else that its text and parameters depend on, apart from the database and the tenant
     */
    public Sql text(List<Key> batch, Supplier<Sql> build, @Nullable Object... shape) {
        return batch.size() == 1
                ? database.text(Arrays.asList(Arrays.asList(shape), tenant != null), batch.get(0), build)
                : build.get();
    }

    /** Adds a key that a query gave to the others, and counts it against the budget. */
    public void gather(Key key, Collection<Key> keys) {
        if (keys.add(key)) {
            heap.hold(bytesGathered(key));
        }
    }

    /** Does something with gathered keys, which then no longer count. */
    public <T> T using(Set<Key> gathered, Function<Set<Key>, T> work) {
        T result = work.apply(gathered);
        heap.release(Footprint.ofAll(gathered, SqlContext::bytesGathered));
        return result;
    }

    private static long bytesGathered(Key key) {
        return Footprint.inSet(key) + Footprint.unpacked(key);
    }

    public Alias alias(EntityType type) {
        return new Alias(schema.of(type), "t");
    }

    public RealColumn real(Column column) {
        return database.column(column);
    }

    public ServerTraits server() {
        return database.server();
    }

    /** Whether the rows that refer to one along a route can be found without a scan. */
    public boolean isIndexed(Route route) {
        MappedLink link = schema.of(route.relationship());
        return database.isIndexed(link.table(), link.toRight().columns());
    }

    public boolean isUnique(MappedLink link) {
        return database.isUnique(link.table(), link.toRight().columns());
    }

    /** Whether two values are equal in SQL just when they are in Java. */
    public boolean comparesExactly(Column column) {
        return column.isPlain() && dialect().comparesExactly(column, () -> real(column));
    }

    /** Whether such values are likely to compare exactly, by {@link Database#likelyColumn}. */
    public boolean likelyComparesExactly(Column column) {
        return column.isPlain() && dialect().comparesExactly(column, () -> database.likelyColumn(column));
    }

    /** A value of such a column, in the form in which to compare it. */
    public String comparable(Column column, String value) {
        return column.sqlType() == SqlTypes.VARCHAR ? dialect().exactText(value) : value;
    }

    /** The query for one batch of a type's rows, which scans no others. */
    public Select byKeys(Alias alias, List<Key> batch) {
        return byKey(select(), alias).where(keys.in(alias.key(), alias.entity(), batch));
    }

    /** Adds to a query the rows of a type, which it will look up by key. */
    public Select byKey(Select query, Alias alias) {
        return query.from(alias, table -> database.keyLookup(table).hint());
    }

    public Traversal traverse(Route route) {
        return traverse(route, Liveness.LIVE);
    }

    public Traversal traverse(Route route, Liveness linkEntities) {
        return new Traversal(schema, route, tenant, linkEntities);
    }

    public Traversal traverse(Route route, List<Key> batch) {
        Traversal traversal = traverse(route);

        traversal.select.where(keys.in(traversal.key(traversal.from), traversal.from.entity(), batch));
        return traversal;
    }

    /** The condition that some key columns are those of a row that a route leads to from one batch of rows. */
    public Sql reached(List<String> columns, Route route, List<Key> from, Liveness fromWhich) {
        Traversal links = traverse(route, from);
        links.only(links.from, fromWhich);
        // One row's foreign key leads to one row, and an equality is planned and run at less cost.
        boolean one = from.size() == 1 && route.reverse().endsAtKeyHolder();
        return Sql.of(KeyConditions.tuple(columns) + (one ? " = " : " in "))
                .then(links.select.select(links.key(links.to)).inParentheses());
    }

    /** Whether this transaction reads from a snapshot, on a database where that calls for a certain guard. */
    public boolean needs(SqlDialect.SnapshotGuard guard) {
        return dialect().snapshotGuard() == guard && readsFromSnapshot();
    }

    /** What ends a query that may have to take shared locks to see the newest rows. */
    public String readLock(boolean locking) {
        return locking ? dialect().lockClause(false, "") : "";
    }

    /** Fails at an unsafe isolation level. A dialect that can test for the level along the way has none. */
    public void requireSafeIsolation() {
        if (dialect().readCommittedTest() == null) {
            readsFromSnapshot();
        }
    }

    /** Whether it is known, without asking, that reads are from a snapshot. */
    public boolean isKnownSnapshot() {
        return database.knowsSurroundings() && readsFromSnapshot();
    }

    public boolean readsFromSnapshot() {
        Surroundings surroundings = database.surroundings();
        dialect().requireSafe(surroundings.isolation());
        return surroundings.readsFromSnapshot();
    }
}

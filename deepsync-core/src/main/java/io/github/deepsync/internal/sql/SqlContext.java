package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import io.github.deepsync.internal.sql.dialect.ServerTraits;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.store.Liveness;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.type.SqlTypes;
import org.jspecify.annotations.Nullable;

/** What every class that writes SQL for one session needs. */
public final class SqlContext {

    /** For so few rows, a search for each costs little. */
    public static final int FEW_ROWS = 8;

    public final Schema schema;
    public final SqlDialect dialect;
    public final FastPaths fastPaths;
    public final Jdbc jdbc;
    public final KeyConditions keys;

    public final SharedSessionContractImplementor session;

    public final TransactionFacts transaction;
    private final Catalog catalog;

    private final @Nullable Object tenant;

    public SqlContext(
            Schema schema,
            Catalog catalog,
            SharedSessionContractImplementor session,
            TransactionFacts transaction,
            Settings settings) {
        this.fastPaths = settings.fastPaths();
        this.schema = schema;
        this.catalog = catalog;
        this.dialect = catalog.dialect();
        this.session = session;
        this.jdbc = new Jdbc(session, catalog);
        this.keys = new KeyConditions(dialect, column -> catalog.column(column, session), settings.batchSize());
        this.transaction = transaction;
        this.tenant = session.getLoadQueryInfluencers().getEnabledFilter(HibernateInternals.TENANT_FILTER) == null
                ? null
                : session.getTenantIdentifierValue();
    }

    public Select select() {
        return new Select(tenant);
    }

    public Alias alias(EntityType type) {
        return new Alias(schema.of(type), "t");
    }

    public RealColumn real(Column column) {
        return catalog.column(column, session);
    }

    public ServerTraits server() {
        return catalog.server(session);
    }

    /** Whether the rows that refer to one along a route can be found without a scan. */
    public boolean isIndexed(Route route) {
        MappedLink link = schema.of(route.relationship());
        return catalog.isIndexed(link.table(), link.toRight().columns(), session);
    }

    public boolean isUnique(MappedLink link) {
        return catalog.isUnique(link.table(), link.toRight().columns(), session);
    }

    /** Whether two values are equal in SQL just when they are in Java. */
    public boolean comparesExactly(Column column) {
        return column.isPlain() && dialect.comparesExactly(column, real(column));
    }

    /** A value of such a column, in the form in which to compare it. */
    public String comparable(Column column, String value) {
        return column.sqlType() == SqlTypes.VARCHAR ? dialect.exactText(value) : value;
    }

    /** The query for one batch of a type's rows, which scans no others. */
    public Select byKeys(Alias alias, List<Key> batch) {
        return select().from(alias, table -> catalog.keyLookupHint(table, session))
                .where(keys.in(alias.key(), alias.entity(), batch));
    }

    public Traversal traverse(Route route) {
        return traverse(route, Liveness.LIVE);
    }

    public Traversal traverse(Route route, Liveness linkEntities) {
        return new Traversal(schema, route, tenant, linkEntities);
    }

    /** Calls back with a traversal for each batch of the rows that it starts from. */
    public void traverse(Route route, Collection<Key> from, Consumer<Traversal> query) {
        MappedEntity entity = schema.of(route.from());
        keys.batches(entity, from).forEach(batch -> query.accept(traverse(route, batch)));
    }

    public Traversal traverse(Route route, List<Key> batch) {
        Traversal traversal = traverse(route);
        traversal.start = batch;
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
        return dialect.snapshotGuard() == guard && readsFromSnapshot();
    }

    /** Fails at an unsafe isolation level. A dialect that asks for the level along the way has none. */
    public void requireSafeIsolation() {
        if (dialect.snapshotTest() == null) {
            readsFromSnapshot();
        }
    }

    public boolean readsFromSnapshot() {
        return transaction.isolation.readsFromSnapshot(dialect, jdbc);
    }
}

package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.RowLocker;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Row locks, taken as the dialect says. */
public final class SqlLocker implements RowLocker {

    private final Statements statements;
    private final SqlDialect dialect;
    private final SqlReader reader;

    public SqlLocker(Statements statements) {
        this.statements = statements;
        this.dialect = statements.dialect;
        this.reader = new SqlReader(statements, true);
    }

    @Override
    public List<StoredRow> lock(EntityType type, Collection<Key> keys, @Nullable Property property) {
        return lock(type, keys, property, true);
    }

    @Override
    public void share(EntityType type, Collection<Key> keys) {
        boolean rewrites = dialect.snapshotGuard() == SqlDialect.SnapshotGuard.REWRITE;
        if (!rewrites || !statements.isolation.isKnownSnapshot()) {
            lock(type, keys, null, false);
        }
        // A row that will be written as it is must not be shared first: two sharers would wait for each other.
        if (rewrites && !keys.isEmpty() && statements.readsFromSnapshot()) {
            lock(type, keys, null, true);
        }
    }

    @Override
    public List<StoredRow> lockReached(
            Route route, Collection<Key> from, Liveness fromWhich, @Nullable Property property) {
        if (!dialect.locksThroughJoins() || !(isOneBatch(route, from) || route.endsAtKeyHolder())) {
            List<StoredRow> rows = lock(route.to(), reader.reach(route, from, fromWhich), property);
            if (route.endsAtKeyHolder() && !rows.isEmpty()) {
                // A row may have moved to another source while its lock was awaited.
                Set<Key> still = reader.reach(route, from, fromWhich);
                rows.removeIf(row -> !still.contains(row.key()));
            }
            return rows;
        }
        List<StoredRow> rows = new ArrayList<>();
        if (route.endsAtKeyHolder()) {
            statements.traverse(
                    route,
                    from,
                    links -> lock(links.only(links.from, fromWhich).select, links.to, property, true, rows));
        } else {
            Alias alias = new Alias(statements.schema.of(route.to()), "r");
            lock(reached(alias, route, from, fromWhich), alias, property, true, rows);
        }
        return rows;
    }

    @Override
    public OptionalLong lockUnseen(Route route, Collection<Key> from, Liveness fromWhich) {
        Isolation isolation = statements.isolation;
        if (!dialect.locksThroughJoins() || !isOneBatch(route, from) || isolation.isKnownSnapshot()) {
            return OptionalLong.empty();
        }
        Alias alias = new Alias(statements.schema.of(route.to()), "r");
        Sql locking =
                reached(alias, route, from, fromWhich).select(List.of("1")).then(clause(alias, true));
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
            lock(route.to(), new SqlReader(statements, false).reach(route, sources, Liveness.ANY), null);
        }
    }

    @Override
    public boolean locksReferencedRows() {
        return dialect.locksReferencedRows();
    }

    private List<StoredRow> lock(
            EntityType type, Collection<Key> keys, @Nullable Property property, boolean exclusive) {
        Alias alias = statements.alias(type);
        String hint = dialect.keyLookupHint();
        List<StoredRow> rows = new ArrayList<>();
        for (List<Key> batch : statements.keys.batches(alias.entity(), keys)) {
            Select select =
                    statements.select().from(alias, hint).where(statements.keys.in(alias.key(), alias.entity(), batch));
            lock(select, alias, property, exclusive, rows);
        }
        return rows;
    }

    private void lock(
            Select select, Alias alias, @Nullable Property property, boolean exclusive, List<StoredRow> into) {
        statements.requireSafeIsolation();
        // Asking the driver would cost a round trip, so the first lock of a transaction asks along the way.
        String question = statements.isolation.isKnown() ? null : dialect.snapshotTest();
        if (question != null && !exclusive) {
            select.where(question + " = 0");
        }
        RowShape shape = new RowShape(statements, alias, property);
        Sql sql = select.select(Select.columns(shape.columns(), question == null ? List.of() : List.of(question)))
                .then(clause(alias, exclusive));
        int first = into.size();
        statements.jdbc.query(sql, row -> {
            into.add(shape.read(row));
            if (!statements.isolation.isKnown()) {
                statements.isolation.learn(row.number() == 1);
            }
        });
        if (into.size() > first && statements.needs(SqlDialect.SnapshotGuard.REWRITE)) {
            rewrite(alias.entity(), StoredRow.keys(into.subList(first, into.size())));
        }
    }

    private boolean isOneBatch(Route route, Collection<Key> from) {
        return !from.isEmpty() && from.size() <= statements.keys.batchSize(statements.schema.of(route.from()));
    }

    private Select reached(Alias alias, Route route, Collection<Key> from, Liveness fromWhich) {
        return statements
                .select()
                .from(alias)
                .where(statements.reached(alias.key(), route, List.copyOf(from), fromWhich));
    }

    private String clause(Alias alias, boolean exclusive) {
        return " order by " + String.join(", ", alias.key()) + dialect.lockClause(exclusive, alias.all());
    }

    /** Writes rows as they are. An identity column may refuse even its own value, so another is preferred. */
    private void rewrite(MappedEntity entity, List<Key> keys) {
        Table table = entity.storage().root();
        String column = entity.attributes().values().stream()
                .filter(attribute ->
                        attribute.isUpdatable() && attribute.mapping().getGenerator() == null)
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
}

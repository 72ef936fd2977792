package io.github.deepsync.internal.sql.locks;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.Access;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Cursor;
import io.github.deepsync.internal.sql.HeldRows;
import io.github.deepsync.internal.sql.RowShape;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.SurroundingsQuestion;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.sql.reads.SqlReader;
import io.github.deepsync.internal.store.StoredRow;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs a query that locks rows, and makes sure that it has locked every one of them that the transaction can read. */
record LockingQueries(SqlContext statements, SyncGraph graph) {

    /** How strongly rows are held. */
    enum Strength {
        /** Against being destroyed. */
        KEEP,
        SHARE,
        EXCLUSIVE
    }

    /**
     * Further columns that a lock reads along the way.
     *
     * @param shape all that they depend on, beyond the shape of the rows
     * @param of the rows that they are read from, unless those are the locked ones
     */
    record Extra(
            Object shape, Supplier<Sql> columns, @Nullable Alias of, ExtraReader reader) {}

    /** Takes those columns, given the row that was locked. */
    interface ExtraReader {
        void accept(StoredRow locked, Cursor row) throws SQLException;
    }

    /**
     * The rows to lock.
     *
     * @param shape tells this way to find rows from all others, apart from the keys that it starts from
     * @param most how many there can be, or {@link #MANY}
     * @param order the order in which to lock them, or null for that of their keys
     */
    record Rows(
            Object shape,
            List<Key> start,
            Supplier<Select> select,
            Alias alias,
            int most,
            @Nullable String order) {
        static final int MANY = Integer.MAX_VALUE;

        Rows(Object shape, List<Key> start, Supplier<Select> select, Alias alias, int most) {
            this(shape, start, select, alias, most, null);
        }

        String orderBy() {
            return " order by " + (order == null ? String.join(", ", alias.key()) : order);
        }
    }

    /** Adds the rows that it locks to a list. A shared lock finds none in a snapshot whose level was not yet known. */
    void lock(Rows rows, Strength strength, List<Property> properties, @Nullable Extra extra, List<StoredRow> into) {
        statements.requireSafeIsolation();
        MappedEntity entity = rows.alias().entity();
        SurroundingsQuestion question = statements.database.questionFor(rows.most());
        boolean remembered = strength != Strength.KEEP && mayRemember(rows, properties);
        List<Property> read = remembered ? withCompanions(entity, properties) : properties;
        RowShape shape = new RowShape(rows.alias(), read);
        Sql sql = statements.text(
                rows.start(),
                () -> build(rows, strength, shape, question, extra),
                rows.shape(),
                strength,
                read,
                extra == null ? null : extra.shape());
        int first = into.size();
        long found = statements.jdbc.query(Access.lock(entity), sql, row -> {
            StoredRow stored = shape.read(row);
            if (remembered) {
                statements.transaction.held.remember(entity, strength == Strength.EXCLUSIVE, read, stored);
            }
            StoredRow asked = stored.with(properties, read);
            into.add(asked);
            question.read(row);
            if (extra != null) {
                extra.reader().accept(asked, row);
            }
        });
        if (found < rows.most()) {
            requireNoneMissed(rows, strength);
        }
        if (found > 0 && strength != Strength.KEEP && statements.needs(SqlDialect.SnapshotGuard.REWRITE)) {
            rewrite(entity, KeySet.of(StoredRow.keys(into.subList(first, into.size()))));
        }
    }

    /** Locks rows without reading them, and returns how many there are. */
    long count(Rows rows) {
        SurroundingsQuestion question = statements.database.questionFor(1);
        Sql sql = statements.text(
                rows.start(),
                () -> {
                    Select select = rows.select().get();
                    List<String> columns = question.addTo(select, List.of("count(*)"));
                    Sql locking = select.select(List.of("1"))
                            .then(rows.orderBy() + clause(rows.alias(), Strength.EXCLUSIVE, null));
                    return Sql.of("select " + String.join(", ", columns) + " from ")
                            .then(locking.inParentheses())
                            .then(" locked");
                },
                rows.shape(),
                "count");
        long[] found = {0};
        statements.jdbc.query(Access.lock(rows.alias().entity()), sql, row -> {
            found[0] = row.number();
            question.read(row);
        });
        requireNoneMissed(rows, Strength.EXCLUSIVE);
        return found[0];
    }

    private Sql build(
            Rows rows, Strength strength, RowShape shape, SurroundingsQuestion question, @Nullable Extra extra) {
        String readCommitted = statements.database.knowsSurroundings()
                ? null
                : statements.dialect().readCommittedTest();
        Select select = rows.select().get();
        if (strength == Strength.SHARE && readCommitted != null) {
            select.where(readCommitted);
        }
        Sql more = extra != null
                ? extra.columns().get()
                : strength == Strength.EXCLUSIVE ? null : beyondTheIndex(rows.alias());
        List<String> columns = question.addTo(select, shape.columns());
        return (more == null ? select.select(columns) : select.select(columns, more))
                .then(rows.orderBy() + clause(rows.alias(), strength, extra == null ? null : extra.of()));
    }

    /** A generated value may change, and a row that is also a link may go, without a write to the entity. */
    private boolean mayRemember(Rows rows, List<Property> properties) {
        return rows.most() <= HeldRows.MOST_PER_STATEMENT
                && statements.transaction.held.hasRoom()
                && Collections.disjoint(graph.storage().indirect(), properties)
                && graph.storage().linksStoredIn(rows.alias().entity().type()).isEmpty();
    }

    /** Rows that are locked for the sake of some properties will be written, and then their version and own inputs are needed too. */
    private List<Property> withCompanions(MappedEntity entity, List<Property> properties) {
        if (properties.isEmpty()) {
            return properties;
        }
        Set<Property> all = new LinkedHashSet<>(properties);
        for (Channel channel : graph.channelsOf(entity.type())) {
            // The database itself reads those of a computed value.
            if (channel instanceof PropertyChannel written
                    && !(channel instanceof ComputedChannel)
                    && properties.contains(written.property())) {
                all.addAll(Lists.filter(
                        written.ownInputs(),
                        input -> !graph.storage().indirect().contains(input)));
            }
        }
        Attribute version = entity.version();
        if (version != null) {
            all.add(new Property(entity.type(), version.path()));
        }
        return List.copyOf(all);
    }

    /** A lock leaves out the rows that no update policy covers. One that is deleted as it is locked looks the same, but is gone afterwards. */
    private void requireNoneMissed(Rows rows, Strength strength) {
        if (!statements.dialect().canSkipRows()
                || !statements.database.surroundings().hasPolicies()) {
            return;
        }
        // An exclusive lock follows there, and two transactions that had shared the row first would wait for each
        // other.
        if (strength == Strength.SHARE && statements.needs(SqlDialect.SnapshotGuard.REWRITE)) {
            return;
        }
        Alias alias = rows.alias();
        Alias again = new Alias(alias.entity(), "again");
        Sql locking = statements
                .select()
                .from(again)
                .where(Alias.equal(again.key(), alias.key()))
                .select(List.of("1"))
                .then(clause(again, strength, null));
        List<Key> missed = new ArrayList<>();
        statements.jdbc.query(
                Access.lock(alias.entity()),
                rows.select()
                        .get()
                        .where(Sql.of("not exists ").then(locking.inParentheses()))
                        .select(alias.key())
                        .then(" limit " + SqlContext.FEW_ROWS),
                row -> missed.add(row.key(alias.entity())));
        if (!new SqlReader(statements, true).read(alias.entity().type(), missed).isEmpty()) {
            throw Access.lock(alias.entity()).missedRows();
        }
    }

    /** InnoDB leaves a row itself unlocked if a secondary index has all that a query with a shared lock reads. */
    private @Nullable Sql beyondTheIndex(Alias alias) {
        MappedEntity entity = alias.entity();
        return entity.storage().tables().stream()
                        .anyMatch(table -> statements.database.keyLookup(table).secondary())
                ? Sql.of(alias.read(new OwnColumns(graph, entity).toRewrite()) + " is null")
                : null;
    }

    private String clause(Alias alias, Strength strength, @Nullable Alias joined) {
        SqlDialect dialect = statements.dialect();
        return switch (strength) {
            case KEEP -> dialect.keepClause(alias.all());
            case SHARE -> dialect.lockClause(false, alias.all());
            case EXCLUSIVE ->
                joined == null
                        ? dialect.lockClause(true, alias.all())
                        : dialect.lockClauseBeside(alias.all(), joined.all());
        };
    }

    /** Writes locked rows as they are. Where a trigger drops updates that change nothing, they are changed and changed back. */
    private void rewrite(MappedEntity entity, Set<Key> keys) {
        Column column = new OwnColumns(graph, entity).toRewrite();
        Table table = entity.storage().tables().get(entity.storage().indexOf(column.table()));
        Access access = Access.update(table.name());
        for (List<Key> batch : statements.keys.batches(entity, keys)) {
            Sql update = Sql.of("update " + table.name() + " set " + column.name() + " = " + column.name() + " where ")
                    .then(statements.keys.in(table.keyColumns(), entity, batch));
            if (statements.jdbc.update(access, update) < batch.size()) {
                new GaleraWriteLocks(statements, graph).claim(entity.type(), batch);
            }
        }
    }
}

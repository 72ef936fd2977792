package io.github.deepsync.internal.sql.locks;

import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.Access;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Jdbc;
import io.github.deepsync.internal.sql.RowShape;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.SurroundingsQuestion;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.sql.reads.SqlReader;
import io.github.deepsync.internal.store.StoredRow;
import java.util.ArrayList;
import java.util.List;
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
     * @param of the rows that they are read from, unless those are the locked ones
     */
    record Extra(Sql columns, @Nullable Alias of, Jdbc.RowHandler reader) {}

    /**
     * The rows to lock.
     *
     * @param most how many there can be, or {@link #MANY}
     */
    record Rows(Select select, Alias alias, int most) {
        static final int MANY = Integer.MAX_VALUE;
    }

    /** Adds the rows that it locks to a list. A shared lock finds none in a snapshot whose level was not yet known. */
    void lock(Rows rows, Strength strength, List<Property> properties, @Nullable Extra extra, List<StoredRow> into) {
        statements.requireSafeIsolation();
        Alias alias = rows.alias();
        Select select = rows.select();
        String readCommitted = statements.dialect().readCommittedTest();
        if (strength == Strength.SHARE && readCommitted != null && !statements.database.knowsSurroundings()) {
            select.where(readCommitted);
        }
        SurroundingsQuestion question = statements.database.questionFor(rows.most());
        RowShape shape = new RowShape(alias, properties);
        List<String> columns = question.addTo(select, shape.columns());
        Extra more = extra == null && strength != Strength.EXCLUSIVE ? beyondTheIndex(alias) : extra;
        Sql sql = (more == null ? select.select(columns) : select.select(columns, more.columns()))
                .then(clause(alias, strength, more == null ? null : more.of()));
        int first = into.size();
        long found = statements.jdbc.query(Access.lock(alias.entity()), sql, row -> {
            into.add(shape.read(row));
            question.read(row);
            if (more != null) {
                more.reader().accept(row);
            }
        });
        if (found < rows.most()) {
            requireNoneMissed(rows, strength);
        }
        if (found > 0 && strength != Strength.KEEP && statements.needs(SqlDialect.SnapshotGuard.REWRITE)) {
            rewrite(alias.entity(), StoredRow.keys(into.subList(first, into.size())));
        }
    }

    /** Locks rows without reading them, and returns how many there are. */
    long count(Rows rows) {
        Alias alias = rows.alias();
        Sql locking = rows.select().select(List.of("1")).then(clause(alias, Strength.EXCLUSIVE, null));
        SurroundingsQuestion question = statements.database.questionFor(1);
        long[] found = {0};
        statements.jdbc.query(
                Access.lock(alias.entity()),
                Sql.of("select " + String.join(", ", question.addTo(rows.select(), List.of("count(*)"))) + " from ")
                        .then(locking.inParentheses())
                        .then(" locked"),
                row -> {
                    found[0] = row.number();
                    question.read(row);
                });
        requireNoneMissed(rows, Strength.EXCLUSIVE);
        return found[0];
    }

    /** A lock leaves out the rows that no update policy covers. One that is deleted as it is locked looks the same, but is gone afterwards. */
    private void requireNoneMissed(Rows rows, Strength strength) {
        if (!statements.dialect().canSkipRows()
                || !statements.database.surroundings().hasPolicies()) {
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
                        .where(Sql.of("not exists ").then(locking.inParentheses()))
                        .select(alias.key())
                        .then(" limit " + SqlContext.FEW_ROWS),
                row -> missed.add(row.key(alias.entity())));
        if (!new SqlReader(statements, true).read(alias.entity().type(), missed).isEmpty()) {
            throw Access.lock(alias.entity()).missedRows();
        }
    }

    /** InnoDB leaves a row itself unlocked if a secondary index has all that a query with a shared lock reads. */
    private @Nullable Extra beyondTheIndex(Alias alias) {
        MappedEntity entity = alias.entity();
        return entity.storage().tables().stream()
                        .anyMatch(table -> statements.database.keyLookup(table).secondary())
                ? new Extra(Sql.of(alias.read(new OwnColumns(graph, entity).toRewrite()) + " is null"), null, row -> {})
                : null;
    }

    private String clause(Alias alias, Strength strength, @Nullable Alias joined) {
        SqlDialect dialect = statements.dialect();
        return " order by " + String.join(", ", alias.key())
                + switch (strength) {
                    case KEEP -> dialect.keepClause(alias.all());
                    case SHARE -> dialect.lockClause(false, alias.all());
                    case EXCLUSIVE ->
                        joined == null
                                ? dialect.lockClause(true, alias.all())
                                : dialect.lockClauseBeside(alias.all(), joined.all());
                };
    }

    /** Writes locked rows as they are. Where a trigger drops updates that change nothing, they are changed and changed back. */
    private void rewrite(MappedEntity entity, List<Key> keys) {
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

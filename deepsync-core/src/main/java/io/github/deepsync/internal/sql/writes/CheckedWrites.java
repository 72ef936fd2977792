package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.sql.Access;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Runs an update or a delete, and fails if it has passed over a row that the transaction can read. A policy or a trigger does that
 * with no error.
 */
public record CheckedWrites(SqlContext statements) {

    /** Deletes the rows of a table that meet a condition. */
    void delete(String table, Sql condition) {
        write(Access.delete(table), Sql.of("delete from " + table), condition);
    }

    /** Updates the rows of a table that meet a condition, so that they no longer do. */
    void update(String table, Sql assignments, Sql condition) {
        write(Access.update(table), Sql.of("update " + table + " set ").then(assignments), condition);
    }

    /**
     * Writes the rows that meet a condition, after which they no longer do.
     *
     * @param head the statement up to its where clause
     */
    void write(Access access, Sql head, Sql condition) {
        Sql where = Sql.of(" where ").then(condition);
        all(access, Sql.of(access.tables()).then(where), () -> statements.jdbc.update(access, head.then(where)));
    }

    /**
     * Runs a write after which none of some rows should be left, and returns how many it wrote. Rows that are left prove nothing
     * by themselves, and neither does a low count, since other transactions write too.
     *
     * @param rows their table and its where clause
     */
    long all(Access access, Sql rows, LongSupplier write) {
        if (!statements.database.maySkipRows(access.tables())) {
            return write.getAsLong();
        }
        long due = statements.jdbc.number(Sql.of("select count(*) from ").then(rows));
        long written = write.getAsLong();
        if (written < due) {
            requireNone(access, rows);
        }
        return written;
    }

    /**
     * Checks an update of locked rows that has written fewer than it named. Rows that are gone, or that held its values already,
     * are no loss.
     *
     * @param values what it has set each column to
     */
    void requireHeld(String table, Sql keys, Map<String, Sql> values) {
        if (statements.dialect().canSkipRows()) {
            Sql differs = Sql.list(
                    " or ",
                    values.entrySet().stream(),
                    value -> new Sql(
                            statements
                                    .dialect()
                                    .differ(value.getKey(), value.getValue().text()),
                            value.getValue().parameters()));
            requireNone(
                    Access.update(table),
                    Sql.of(table + " where ").then(keys).then(" and ").then(differs));
        }
    }

    private void requireNone(Access access, Sql rows) {
        if (statements.jdbc.number(Sql.of("select 1 from ").then(rows).then(" limit 1")) > 0) {
            throw access.missedRows();
        }
    }
}

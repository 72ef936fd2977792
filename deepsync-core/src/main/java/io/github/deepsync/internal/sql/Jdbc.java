package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.hibernate.JDBCException;

/** Runs DeepSync's statements on rows, and names what the database refuses. */
public record Jdbc(Database database) {

    private static final int FETCH_SIZE = 10_000;

    /** Takes one row of a result. */
    public interface RowHandler {
        void accept(Cursor row) throws SQLException;
    }

    public void query(Sql sql, RowHandler handler) {
        query(Access.READ, sql, handler);
    }

    /** Runs a statement that gives rows, and may lock or write them. Returns how many it gave. */
    public long query(Access access, Sql sql, RowHandler handler) {
        HibernateJdbc hibernate = database.jdbc;
        String text = access.kind() == Access.Kind.LOCK && hibernate.secondsLeft() > 0
                ? database.dialect().lockingAtOnce(sql.text())
                : sql.text();
        return run(access, text, statement -> {
            bind(statement, sql);
            // Left alone, some drivers hold the whole result in memory.
            statement.setFetchSize(FETCH_SIZE);
            Cursor cursor = new Cursor(hibernate.rowsOf(statement, text), hibernate.session());
            long read = 0;
            while (cursor.advance()) {
                handler.accept(cursor);
                if (++read % FETCH_SIZE == 0) {
                    // No driver times the later fetches.
                    hibernate.secondsLeft();
                }
            }
            return read;
        });
    }

    /** The number in the first column of a query's last row, or 0 if it has none. */
    public long number(Sql sql) {
        long[] number = {0};
        query(sql, row -> number[0] = row.number());
        return number[0];
    }

    /** Returns how many rows it wrote. */
    public int update(Access access, Sql sql) {
        return run(access, sql.text(), statement -> {
            bind(statement, sql);
            return database.jdbc
                    .session()
                    .getJdbcCoordinator()
                    .getResultSetReturn()
                    .executeUpdate(statement, sql.text());
        });
    }

    /** Runs statements of one text as a JDBC batch. Returns how many rows each wrote, or a negative number where the driver does not tell. */
    public int[] updateAll(Access access, List<Sql> statements) {
        return run(access, statements.get(0).text(), statement -> {
            for (Sql sql : statements) {
                bind(statement, sql);
                statement.addBatch();
            }
            return statement.executeBatch();
        });
    }

    private <T> T run(Access access, String text, HibernateJdbc.Execution<T> execution) {
        HibernateJdbc hibernate = database.jdbc;
        SqlDialect dialect = database.dialect();
        // Hibernate may still hold writes of this flush in a batch.
        hibernate.session().getJdbcCoordinator().executeBatch();
        if (access.kind() == Access.Kind.UPDATE || access.kind() == Access.Kind.DELETE) {
            database.transaction.held.forget();
        }
        String prefix = dialect.statementPrefix(database.server(), hibernate.secondsLeft());
        try {
            return hibernate.run(prefix + text, execution);
        } catch (JDBCException failure) {
            throw dialect.isRefusal(failure.getSQLException())
                    ? access.refused(text, failure.getSQLException())
                    : Conflicts.retryable(failure, dialect);
        }
    }

    private void bind(PreparedStatement statement, Sql sql) throws SQLException {
        int index = 0;
        for (Sql.Parameter parameter : sql.parameters()) {
            parameter.bind(statement, ++index, database.jdbc.session());
        }
    }
}

package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.HeapGuard;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.hibernate.JDBCException;
import org.hibernate.engine.jdbc.spi.JdbcCoordinator;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/**
 * Runs statements through Hibernate's own JDBC layer, so that they are logged, inspected, counted, timed out and
 * translated like any other.
 */
public record Jdbc(SharedSessionContractImplementor session, Catalog catalog) {

    private static final int FETCH_SIZE = 10_000;

    /** Takes one row of a result. */
    public interface RowHandler {
        void accept(Cursor row) throws SQLException;
    }

    public void query(Sql sql, RowHandler handler) {
        run(sql.text(), statement -> {
            bind(statement, sql);
            // Left alone, some drivers hold the whole result in memory.
            statement.setFetchSize(FETCH_SIZE);
            ResultSet rows = coordinator().getResultSetReturn().extract(statement, sql.text());
            Cursor cursor = new Cursor(rows, session);
            long read = 0;
            while (cursor.advance()) {
                handler.accept(cursor);
                HeapGuard.grewTo(++read);
            }
            return 0;
        });
    }

    public int update(Sql sql) {
        return run(sql.text(), statement -> {
            bind(statement, sql);
            return coordinator().getResultSetReturn().executeUpdate(statement, sql.text());
        });
    }

    /** Runs statements, each run of equal ones as one JDBC batch. */
    public void updateAll(List<Sql> statements) {
        Batches.by(statements, Sql::text)
                .forEach((text, batch) -> run(text, statement -> {
                    for (Sql sql : batch) {
                        bind(statement, sql);
                        statement.addBatch();
                    }
                    return statement.executeBatch().length;
                }));
    }

    int isolation() {
        try {
            return coordinator().getLogicalConnection().getPhysicalConnection().getTransactionIsolation();
        } catch (SQLException failure) {
            throw session.getJdbcServices()
                    .getSqlExceptionHelper()
                    .convert(failure, "could not read the isolation level");
        }
    }

    private int run(String text, Execution execution) {
        JdbcCoordinator coordinator = coordinator();
        // Hibernate may still hold writes of this flush in a batch.
        coordinator.executeBatch();
        PreparedStatement statement = coordinator
                .getStatementPreparer()
                .prepareStatement(catalog.server(session).statementPrefix() + text);
        try {
            return execution.run(statement);
        } catch (SQLException failure) {
            throw session.getJdbcServices()
                    .getSqlExceptionHelper()
                    .convert(failure, "could not run a DeepSync statement", text);
        } catch (JDBCException failure) {
            throw Conflicts.retryable(failure, catalog.dialect());
        } finally {
            coordinator.getLogicalConnection().getResourceRegistry().release(statement);
            coordinator.afterStatementExecution();
        }
    }

    private void bind(PreparedStatement statement, Sql sql) throws SQLException {
        int index = 0;
        for (Sql.Parameter parameter : sql.parameters()) {
            parameter.bind(statement, ++index, session);
        }
    }

    private JdbcCoordinator coordinator() {
        return session.getJdbcCoordinator();
    }

    private interface Execution {
        int run(PreparedStatement statement) throws SQLException;
    }
}

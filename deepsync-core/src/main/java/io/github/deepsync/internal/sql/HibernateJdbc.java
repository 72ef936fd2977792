package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.sql.dialect.Inquiry;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.hibernate.JDBCException;
import org.hibernate.engine.jdbc.spi.JdbcCoordinator;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.exception.SQLGrammarException;
import org.hibernate.jdbc.ReturningWork;

/**
 * The one way to the database. It leads through Hibernate's own JDBC layer, so that each statement is logged, inspected, counted,
 * timed out and translated like any other.
 */
record HibernateJdbc(SharedSessionContractImplementor session) implements Inquiry {

    /** What is done with a prepared statement. */
    interface Execution<T> {
        T run(PreparedStatement statement) throws SQLException;
    }

    @Override
    public <T> T ask(String sql, Reader<T> reader) {
        return run(sql, statement -> reader.read(rowsOf(statement, sql)));
    }

    <T> T run(String sql, Execution<T> execution) {
        try {
            return prepareAndRun(sql, execution);
        } catch (JDBCException failure) {
            throw SqlDialect.isMissingColumn(failure.getSQLException())
                    ? new SQLGrammarException(
                            "A column that DeepSync needs is missing. DeepSync.checkSchema() gives the SQL that adds it",
                            failure.getSQLException(),
                            sql)
                    : failure;
        }
    }

    private <T> T prepareAndRun(String sql, Execution<T> execution) {
        JdbcCoordinator coordinator = session.getJdbcCoordinator();
        PreparedStatement statement = coordinator.getStatementPreparer().prepareStatement(sql);
        try {
            return execution.run(statement);
        } catch (SQLException failure) {
            throw session.getJdbcServices()
                    .getSqlExceptionHelper()
                    .convert(failure, "could not run a DeepSync statement", sql);
        } finally {
            coordinator.getLogicalConnection().getResourceRegistry().release(statement);
            coordinator.afterStatementExecution();
        }
    }

    /** MySQL's driver refuses {@code executeQuery} for a query that starts with {@code set statement}. */
    ResultSet rowsOf(PreparedStatement statement, String sql) {
        return session.getJdbcCoordinator().getResultSetReturn().execute(statement, sql);
    }

    /** For what the driver knows by itself. Under JTA, {@code doWork} would hand the connection back, and a pool may then not resume on it. */
    <T> T askDriver(ReturningWork<T> question) {
        try {
            return question.execute(
                    session.getJdbcCoordinator().getLogicalConnection().getPhysicalConnection());
        } catch (SQLException failure) {
            throw session.getJdbcServices()
                    .getSqlExceptionHelper()
                    .convert(failure, "could not ask the driver about its connection");
        }
    }

    /** Negative if the transaction has no timeout. Fails once the time is up. */
    int secondsLeft() {
        return session.getJdbcCoordinator().determineRemainingTransactionTimeOutPeriod();
    }
}

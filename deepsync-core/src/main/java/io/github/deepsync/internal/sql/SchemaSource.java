package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.sql.dialect.Inquiry;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Objects;
import java.util.function.Function;
import org.hibernate.JDBCException;
import org.hibernate.engine.jdbc.connections.spi.JdbcConnectionAccess;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.resource.jdbc.spi.StatementInspector;

/**
 * A connection on which to ask about tables. No answer is kept, so it tells the schema as it is now.
 *
 * @param product the name of the database, as its driver gives it
 */
public record SchemaSource(SqlDialect dialect, String product, Inquiry inquiry, StatementInspector inspector) {

    /** A start must not wait for ever behind another instance's migration. */
    private static final int START_UP_SECONDS = 10;

    /** The connection of a session's transaction, which may be that of a tenant. */
    public static SchemaSource of(SharedSessionContractImplementor session, SqlDialect declared) {
        HibernateJdbc jdbc = new HibernateJdbc(session);
        return jdbc.askDriver(connection ->
                of(connection, declared, jdbc, session.getJdbcSessionContext().getStatementInspector()));
    }

    /** Asks on the connection that Hibernate uses at start-up, when there may be no tenant to open a session for. */
    public static <T> T atStartUp(
            SessionFactoryImplementor factory, SqlDialect declared, Function<SchemaSource, T> question) {
        StatementInspector inspector =
                Objects.requireNonNullElse(factory.getSessionFactoryOptions().getStatementInspector(), sql -> sql);
        JdbcConnectionAccess connections = factory.getJdbcServices().getBootstrapJdbcConnectionAccess();
        try {
            Connection connection = connections.obtainConnection();
            try {
                return question.apply(of(connection, declared, new StartUpInquiry(connection, inspector), inspector));
            } finally {
                connections.releaseConnection(connection);
            }
        } catch (SQLException failure) {
            throw new JDBCException("could not reach the database", failure);
        }
    }

    /** The table that the application's statements on this one reach. */
    public String realName(String table) {
        return InspectedNames.of(table, inspector);
    }

    private static SchemaSource of(
            Connection connection, SqlDialect declared, Inquiry inquiry, StatementInspector inspector)
            throws SQLException {
        DatabaseMetaData driver = connection.getMetaData();
        return new SchemaSource(declared.behind(driver, inquiry), driver.getDatabaseProductName(), inquiry, inspector);
    }

    private record StartUpInquiry(Connection connection, StatementInspector inspector) implements Inquiry {
        @Override
        public <T> T ask(String sql, Reader<T> reader) {
            String inspected = Objects.requireNonNullElse(inspector.inspect(sql), sql);
            try (PreparedStatement statement = connection.prepareStatement(inspected)) {
                int usual = statement.getQueryTimeout();
                statement.setQueryTimeout(START_UP_SECONDS);
                try (ResultSet rows = statement.executeQuery()) {
                    return reader.read(rows);
                } finally {
                    // H2 would keep it for the whole connection.
                    statement.setQueryTimeout(usual);
                }
            } catch (SQLException failure) {
                throw new JDBCException("could not ask the database about its tables", failure, inspected);
            }
        }
    }
}

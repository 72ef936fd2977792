package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Times;
import io.github.deepsync.internal.sql.dialect.Inquiry;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.hibernate.JDBCException;
import org.hibernate.engine.jdbc.connections.spi.JdbcConnectionAccess;
import org.hibernate.engine.spi.SessionFactoryImplementor;

/** Warns of a synced number or time whose column keeps fewer digits than that of its source. */
record ScaleCheck(SessionFactoryImplementor factory, SqlDialect dialect, Schema schema, Mistakes mistakes) {

    void run(List<Edge> edges) {
        edges.forEach(edge -> edge.pairs().forEach((target, source) -> {
            Class<?> type = schema.columnOf(target).javaType();
            if (type == BigDecimal.class || type == Double.class || type == Float.class || Times.supports(type)) {
                check(source, target);
            }
        }));
    }

    private void check(Property source, Property target) {
        JdbcConnectionAccess connections = factory.getJdbcServices().getBootstrapJdbcConnectionAccess();
        try {
            Connection connection = connections.obtainConnection();
            try {
                int kept = scale(connection, target);
                if (kept < scale(connection, source)) {
                    mistakes.warn(
                            target,
                            "its column keeps " + kept + " digits after the point, fewer than that of its source "
                                    + source + ", so values are rounded",
                            "Give both columns the same scale");
                }
            } finally {
                connections.releaseConnection(connection);
            }
        } catch (SQLException | RuntimeException unreachable) {
            // The database, or a table, may come later. Values are fitted to their columns all the same.
        }
    }

    private int scale(Connection connection, Property property) throws SQLException {
        Column column = schema.columnOf(property);
        Inquiry inquiry = new StartUpInquiry(factory, connection);
        RealColumn real =
                dialect.behind(connection.getMetaData(), inquiry).describe(inquiry, column.table(), column.name());
        return real.hasFixedScale() || real.isTimestamp() ? real.scale() : Integer.MAX_VALUE;
    }

    /** No session can be opened yet, so the inspector is called by hand. */
    private record StartUpInquiry(SessionFactoryImplementor factory, Connection connection) implements Inquiry {
        @Override
        public <T> T ask(String sql, Reader<T> reader) {
            String inspected = Optional.ofNullable(
                            factory.getSessionFactoryOptions().getStatementInspector())
                    .map(inspector -> inspector.inspect(sql))
                    .orElse(sql);
            try (PreparedStatement statement = connection.prepareStatement(inspected);
                    ResultSet rows = statement.executeQuery()) {
                return reader.read(rows);
            } catch (SQLException failure) {
                throw new JDBCException("could not ask the database about a column", failure, inspected);
            }
        }
    }
}

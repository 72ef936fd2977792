package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Times;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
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
        RealColumn real = dialect.describe(connection, column.table(), column.name());
        return real.hasFixedScale() || real.isTimestamp() ? real.scale() : Integer.MAX_VALUE;
    }
}

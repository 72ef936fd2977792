package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Times;
import io.github.deepsync.internal.sql.SchemaSource;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.math.BigDecimal;
import java.util.List;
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
        try {
            List<Integer> scales = SchemaSource.atStartUp(
                    factory, dialect, database -> List.of(scale(database, target), scale(database, source)));
            if (scales.get(0) < scales.get(1)) {
                mistakes.warn(
                        target,
                        "its column keeps " + scales.get(0) + " digits after the point, fewer than that of its source "
                                + source + ", so values are rounded",
                        "Give both columns the same scale");
            }
        } catch (RuntimeException unreachable) {
            // The database, or a table, may come later. Values are fitted to their columns all the same.
        }
    }

    private int scale(SchemaSource database, Property property) {
        Column column = schema.columnOf(property);
        RealColumn real = database.dialect().describe(database.inquiry(), column.table(), column.name());
        return real.hasFixedScale() || real.isTimestamp() ? real.scale() : Integer.MAX_VALUE;
    }
}

package io.github.deepsync.internal.sql;

import io.github.deepsync.Aggregate;
import io.github.deepsync.internal.engine.Rows;
import io.github.deepsync.internal.engine.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Condition;
import io.github.deepsync.internal.schema.Database;
import io.github.deepsync.internal.schema.Schema;
import java.sql.SQLException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The aggregate of a roll-up, within a traversal from the rows that hold it to those that are aggregated. */
final class Aggregation {

    private final Aggregate function;
    private final @Nullable Column column;
    private final String operand;

    /** Narrows the traversal to the rows that count. */
    Aggregation(Schema schema, RollupChannel rollup, RollupChannel.Source source, Traversal links) {
        Alias rows = links.join(links.to);
        links.only(rows, Rows.LIVE);
        Condition condition = schema.conditionOf(rollup, source.route().from());
        if (condition != null) {
            links.select.where("(" + condition.render(rows.prefix()) + ")");
        }
        this.function = rollup.function();
        this.column = source.of() == null ? null : schema.of(source.of()).requireColumn();
        if (column == null) {
            operand = "*";
        } else {
            // A sum of floats depends on the order of its terms, and would seem to drift.
            boolean floating = column.javaType() == Double.class || column.javaType() == Float.class;
            operand = floating && isSum() && schema.database() == Database.POSTGRESQL
                    ? "cast(" + rows.read(column) + " as numeric)"
                    : rows.read(column);
        }
    }

    String count() {
        return "count(" + operand + ")";
    }

    /** The count, the sum (also for an average), the least or the greatest. */
    String value() {
        return (isSum() ? "sum" : function.name().toLowerCase(Locale.ROOT)) + "(" + operand + ")";
    }

    Subtotal read(Cursor row) throws SQLException {
        return new Subtotal(row.number(), column == null || isSum() ? row.raw() : row.value(column));
    }

    private boolean isSum() {
        return function == Aggregate.SUM || function == Aggregate.AVG;
    }
}

package io.github.deepsync.internal.sql;

import io.github.deepsync.Aggregate;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.rows.Subtotal;
import io.github.deepsync.internal.schema.Aggregated;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Fragment;
import io.github.deepsync.internal.schema.Schema;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The aggregate of a roll-up, within a traversal from the rows that hold it to those that are aggregated. */
final class Aggregation {

    /** The column of {@link #totals} that holds the aggregate. */
    static final String TOTAL = "a.deepsync_total";

    private final Traversal links;
    private final Alias rows;
    private @Nullable String condition;
    private final Aggregate function;
    private final boolean distinct;
    private final @Nullable Column column;
    private final String operand;

    Aggregation(Statements statements, RollupChannel rollup, RollupChannel.Source source, Traversal links) {
        this(statements, rollup, source, links, links.to);
    }

    /** The same in a traversal of either direction, whose aggregated rows are at this end. */
    Aggregation(Statements statements, RollupChannel rollup, RollupChannel.Source source, Traversal links, Alias end) {
        Schema schema = statements.schema;
        Aggregated aggregated = schema.aggregatedBy(rollup, source.route().from());
        Fragment where = aggregated.where();
        Fragment computed = aggregated.operand();
        this.distinct = rollup.distinct();
        this.links = links;
        this.rows = links.join(end);
        this.condition = where == null ? null : "(" + where.render(rows.prefix()) + ")";
        this.function = rollup.function();
        this.column = source.of() == null ? null : schema.of(source.of()).requireColumn();
        String read = column != null ? rows.read(column) : computed != null ? computed.render(rows.prefix()) : "1";
        Class<?> type = column != null ? column.javaType() : computed != null ? computed.type() : Long.class;
        // A sum of floats depends on the order of its terms, and would seem to drift.
        this.operand =
                isSum() && (type == Double.class || type == Float.class) ? statements.dialect.floatTerm(read) : read;
    }

    /** A table with one aggregate for each row that a traversal starts from. */
    static Sql totals(Traversal links, Sql aggregate) {
        List<String> key = links.key(links.from);
        return totals(links.select, key, aggregate, " group by " + String.join(", ", key));
    }

    static Sql totals(Select rows, List<String> key, Sql aggregate, String ending) {
        List<String> named = IntStream.range(0, key.size())
                .mapToObj(i -> key.get(i) + " as deepsync_key" + i)
                .toList();
        return Sql.of("(select " + String.join(", ", named) + ", ")
                .then(aggregate)
                .then(" as deepsync_total from " + rows.tables())
                .then(rows.conditions())
                .then(ending + ") a");
    }

    /** The condition that joins {@link #totals} to the rows that they are for. */
    static String joinTotals(Alias holder) {
        return Alias.equal(
                IntStream.range(0, holder.key().size())
                        .mapToObj(i -> "a.deepsync_key" + i)
                        .toList(),
                holder.key());
    }

    /** What a roll-up other than an average should hold, given {@link #totals}. */
    static String expected(RollupChannel rollup, Alias holder) {
        boolean zeroOverNoRows = rollup.function() == Aggregate.COUNT || rollup.function() == Aggregate.SUM;
        String total = zeroOverNoRows ? "coalesce(" + TOTAL + ", 0)" : TOTAL;
        return rollup.plus() == null
                ? total
                : total + " + coalesce("
                        + holder.read(holder.entity().attribute(rollup.plus()).requireColumn()) + ", 0)";
    }

    /** Narrows the traversal to the rows that count. */
    Aggregation narrow() {
        links.select.whereLive(rows);
        narrowByCondition();
        return this;
    }

    /** Moves the roll-up's condition from the aggregate to the traversal, where an index can serve it. */
    void narrowByCondition() {
        if (condition != null) {
            links.select.where(condition);
            condition = null;
        }
    }

    /** The value over the rows that count, for a traversal that is not narrowed. */
    Sql filteredValue() {
        return rows.entity().marker() == null
                ? Sql.of(value())
                : Sql.of(value() + " filter (where ").then(rows.live()).then(")");
    }

    String count() {
        return "count(" + (distinct ? "distinct " : "") + term() + ")";
    }

    /** The count, the sum (also for an average), the least or the greatest. */
    String value() {
        return distinct ? count() : (isSum() ? "sum" : function.name().toLowerCase(Locale.ROOT)) + "(" + term() + ")";
    }

    Subtotal read(Cursor row) throws SQLException {
        return new Subtotal(row.number(), column == null || isSum() ? row.raw() : row.value(column));
    }

    /** Reads a {@link #term}, as the aggregate over its one row. */
    Subtotal readTerm(Cursor row) throws SQLException {
        Object term = column == null ? row.raw() : row.value(column);
        return term == null ? Subtotal.NOTHING : new Subtotal(1, function == Aggregate.COUNT ? 1 : term);
    }

    private boolean isSum() {
        return function == Aggregate.SUM || function == Aggregate.AVG;
    }

    /** What one row gives, or null if it does not count. */
    String term() {
        return condition == null ? operand : "case when " + condition + " then " + operand + " end";
    }
}

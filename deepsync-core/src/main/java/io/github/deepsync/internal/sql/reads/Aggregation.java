package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.aggregates.Aggregator;
import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.schema.Aggregated;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Fragment;
import io.github.deepsync.internal.schema.Numbers;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Cursor;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The aggregate of a roll-up, within a traversal from the rows that hold it to those that are aggregated. */
public final class Aggregation {

    /** The column of {@link #totals} that holds the aggregate. */
    public static final String TOTAL = "a.deepsync_total";

    private final Alias rows;
    private @Nullable String condition;
    private final RollupChannel rollup;
    private final @Nullable Column column;
    private final String operand;

    public Aggregation(SqlContext statements, RollupChannel rollup, RollupChannel.Source source, Traversal links) {
        this(statements, rollup, source, links.join(links.to));
    }

    /** For a query that has the tables of the aggregated rows. */
    Aggregation(SqlContext statements, RollupChannel rollup, RollupChannel.Source source, Alias rows) {

        Schema schema = statements.schema;
        Aggregated aggregated = schema.aggregatedBy(rollup, source.route().from());
        Fragment where = aggregated.where();
        Fragment computed = aggregated.operand();
        this.rollup = rollup;
        this.rows = rows;
        this.condition = where == null ? null : "(" + where.render(rows.prefix()) + ")";

        this.column = source.of() == null ? null : schema.columnOf(source.of());
        String read = column != null ? rows.read(column) : computed != null ? computed.render(rows.prefix()) : "1";
        Class<?> type = column != null ? column.javaType() : computed != null ? computed.type() : Long.class;
        // A sum of floats depends on the order of its terms, and would seem to drift.
        this.operand =
                isSum() && Numbers.isFloating(type) ? statements.dialect().floatTerm(read) : read;
    }

    /** A table with one aggregate for each row that a traversal starts from. */
    public static Sql totals(Traversal links, Sql aggregate) {
        List<String> key = links.key(links.from);
        return totals(links.select, key, aggregate, " group by " + String.join(", ", key));
    }

    public static Sql totals(Select rows, List<String> key, Sql aggregate, String ending) {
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
    public static String joinTotals(Alias holder) {
        return Alias.equal(
                IntStream.range(0, holder.key().size())
                        .mapToObj(i -> "a.deepsync_key" + i)
                        .toList(),
                holder.key());
    }

    /** What a roll-up other than an average should hold, given {@link #totals}. */
    public static String expected(RollupChannel rollup, Alias holder) {
        String total = rollup.aggregator().isTotal() ? "coalesce(" + TOTAL + ", 0)" : TOTAL;
        return rollup.plus() == null
                ? total
                : total + " + coalesce("
                        + holder.read(holder.entity().attribute(rollup.plus()).requireColumn()) + ", 0)";
    }

    /** Narrows the traversal to the rows that count. */
    Aggregation narrow(Select query) {
        query.whereLive(rows);
        narrowByCondition(query);
        return this;
    }

    /** Moves the roll-up's condition from the aggregate to the traversal, where an index can serve it. */
    void narrowByCondition(Select query) {
        if (condition != null) {
            query.where(condition);
            condition = null;
        }
    }

    /** The value over the rows that count, for a traversal that is not narrowed. */
    public Sql filteredValue() {
        return rows.entity().marker() == null
                ? Sql.of(value())
                : Sql.of(value() + " filter (where ").then(rows.live()).then(")");
    }

    String count() {
        return count(term());
    }

    /** The function of the roll-up, as far as the database computes it. */
    String value() {
        return value(term());
    }

    String count(String terms) {
        return "count(" + (rollup.distinct() ? "distinct " : "") + terms + ")";
    }

    String value(String terms) {
        return rollup.distinct() ? count(terms) : rollup.aggregator().sqlFunction() + "(" + terms + ")";
    }

    Subtotal read(Cursor row) throws SQLException {
        return new Subtotal(row.number(), readValue(row));
    }

    /** Reads a {@link #term}, as the subtotal of its one row. */
    Subtotal readTerm(Cursor row) throws SQLException {
        Object term = readValue(row);
        return term == null ? Subtotal.NOTHING : new Subtotal(1, term);
    }

    private @Nullable Object readValue(Cursor row) throws SQLException {
        Object value = isSum() ? row.anyNumber() : column == null ? row.raw() : row.value(column);
        return value != null && isSum() ? rollup.exact(value) : value;
    }

    private boolean isSum() {
        return rollup.aggregator().operand() == Aggregator.Operand.ADDED;
    }

    /** What one row gives, or null if it does not count. */
    String term() {
        return condition == null ? operand : "case when " + condition + " then " + operand + " end";
    }
}

package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Aggregated;
import io.github.deepsync.internal.sql.Cursor;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;

/** Finds for each of some parents the value of its first or last live child, whichever subclass that is of. */
record PickQuery(SqlContext statements, RollupChannel rollup, boolean locking) {
    private static final String VALUE = "deepsync_value";
    private static final String ORDER = "deepsync_order";

    /** The parent's key, and then what {@link #read} takes. A parent with no child that counts has no row. */
    Sql among(List<Key> parents) {
        // With an index on the foreign key and the order, a limit finds one parent's child without reading the others.
        boolean limited = parents.size() == 1;
        List<Sql> parts = Lists.map(rollup.sources(), source -> childrenOf(parents, source, limited));
        if (limited && parts.size() == 1) {
            return parts.get(0);
        }
        String parent = String.join(", ", parentColumns());
        Sql children = parts.size() == 1 ? parts.get(0) : Sql.join(" union all ", Lists.map(parts, Sql::inParentheses));
        return Sql.of("select " + parent + ", " + VALUE + " from (select " + parent + ", " + VALUE
                        + ", row_number() over (partition by " + parent + ordering() + ") as deepsync_rank from ")
                .then(children.inParentheses())
                .then(" children) ranked where deepsync_rank = 1");
    }

    Subtotal read(Cursor row) throws SQLException {
        return new Subtotal(1, row.value(pickedFrom(rollup.sources().get(0)).value()));
    }

    private Sql childrenOf(List<Key> parents, RollupChannel.Source source, boolean limited) {
        Traversal links = statements.traverse(source.route().reverse(), parents);
        new Aggregation(statements, rollup, source, links).narrow(links.select);
        Aggregated.Picked picked = pickedFrom(source);
        String order = picked.order().render(links.to.prefix());
        List<String> values = Select.columns(
                links.key(links.from), List.of(picked.value().sql().render(links.to.prefix()), order), links.to.key());
        List<String> names = Select.columns(parentColumns(), List.of(VALUE, ORDER), childColumns());
        return links.select
                .where(order + " is not null")
                .select(Lists.indexed(values, (value, i) -> value + " as " + names.get(i)))
                .then((limited ? ordering() + " limit 1" : "") + statements.readLock(locking));
    }

    private String ordering() {
        String direction = " " + rollup.aggregator().sqlFunction();
        return " order by " + String.join(direction + ", ", Select.columns(List.of(ORDER), childColumns())) + direction;
    }

    private List<String> parentColumns() {
        return keyColumns(rollup.type(), "deepsync_parent");
    }

    private List<String> childColumns() {
        return keyColumns(rollup.sources().get(0).route().from(), "deepsync_child");
    }

    private List<String> keyColumns(EntityType type, String prefix) {
        return Lists.indexed(statements.schema.of(type).id().columns(), (column, i) -> prefix + i);
    }

    private Aggregated.Picked pickedFrom(RollupChannel.Source source) {
        return Objects.requireNonNull(
                statements.schema.aggregatedBy(rollup, source.route().from()).picked());
    }
}

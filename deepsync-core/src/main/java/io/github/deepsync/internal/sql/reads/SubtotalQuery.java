package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Cursor;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.store.Liveness;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One query for the aggregates of all the roll-ups that share a route, with a row for each parent. */
final class SubtotalQuery {
    private final SqlContext statements;
    private final Route route;
    private final Traversal links;
    private final List<String> parent;
    private final List<Aggregation> aggregations;

    /**
     * Narrows a traversal, in either direction, to the rows that count.
     *
     * @param route from the rows that are aggregated to their parents
     * @param children the end of the traversal that has those rows
     */
    SubtotalQuery(SqlContext statements, List<RollupChannel> rollups, Route route, Traversal links, Alias children) {
        this.statements = statements;
        this.route = route;
        this.links = links;
        this.aggregations = rollups.stream()
                .map(rollup -> new Aggregation(statements, rollup, rollup.source(route), links, children))
                .toList();
        this.parent = links.key(children.prefix().equals(links.to.prefix()) ? links.from : links.to);
        links.only(children, Liveness.LIVE);
    }

    /** The parent's key, and then what {@link #read} takes. */
    Sql sql() {
        if (aggregations.size() == 1) {
            aggregations.get(0).narrowByCondition();
        }
        return grouped(List.of(), parent);
    }

    /** The columns of {@link #sql}, and then {@link ShareColumns#sizeProbe}. */
    Sql withSizeProbe(int recountLimit, int children) {
        List<String> held = links.ofLink(
                statements.schema.of(route.relationship()).toRight().columns());
        return grouped(
                List.of(ShareColumns.sizeProbe(statements, route, links, recountLimit, children)),
                Select.columns(parent, held).stream().distinct().toList());
    }

    List<Subtotal> read(Cursor row) throws SQLException {
        List<Subtotal> subtotals = new ArrayList<>();
        for (Aggregation aggregation : aggregations) {
            subtotals.add(aggregation.read(row));
        }
        return subtotals;
    }

    private Sql grouped(List<String> more, List<String> by) {
        List<String> totals = aggregations.stream()
                .flatMap(each -> Stream.of(each.count(), each.value()))
                .toList();
        return links.select.select(Select.columns(parent, totals, more)).then(" group by " + String.join(", ", by));
    }
}

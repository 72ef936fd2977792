package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Cursor;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.store.Liveness;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;

/** One query for the aggregates of all the roll-ups that share a route, with a row for each parent. */
final class SubtotalQuery {
    private final SqlContext statements;

    private final Route route;

    private final Alias children;

    private final List<Aggregation> aggregations;

    /**
     * Prepares to build and read it.
     *
     * @param route from the rows that are aggregated to their parents
     * @param children the end of the traversal that has those rows
     */
    SubtotalQuery(SqlContext statements, List<RollupChannel> rollups, Route route, Alias children) {
        this.statements = statements;
        this.route = route;
        this.children = children;
        this.aggregations =
                Lists.map(rollups, rollup -> new Aggregation(statements, rollup, rollup.source(route), children));
    }

    /** For a traversal from parents: the parent's key, and then what {@link #read} takes. It serves for one traversal only. */
    Sql ofAll(Traversal links, boolean manyParents) {
        links.only(links.join(children), Liveness.LIVE);
        if (manyParents) {
            links.select.modified(statements.dialect().largeGrouping());
        }
        if (aggregations.size() == 1) {
            aggregations.get(0).narrowByCondition(links.select);
        }
        return grouped(links, links.key(links.from), List.of(), List.of());
    }

    /** For a traversal from so many children: the columns of {@link #ofAll}, and then a {@link SizeProbe}. */
    Sql ofSome(Traversal links, int rows) {
        links.only(children, Liveness.LIVE);
        return grouped(
                links,
                links.key(links.to),
                List.of(new SizeProbe(statements, route).of(links, rows)),
                links.ofLink(
                        statements.schema.of(route.relationship()).toRight().columns()));
    }

    List<Subtotal> read(Cursor row) throws SQLException {
        List<Subtotal> subtotals = new ArrayList<>();
        for (Aggregation aggregation : aggregations) {
            subtotals.add(aggregation.read(row));
        }
        return subtotals;
    }

    private Sql grouped(Traversal links, List<String> parent, List<String> more, List<String> alsoBy) {
        List<String> totals = new ArrayList<>();
        aggregations.forEach(each -> totals.addAll(List.of(each.count(), each.value())));
        return links.select
                .select(Select.columns(parent, totals, more))
                .then(" group by " + String.join(", ", new LinkedHashSet<>(Select.columns(parent, alsoBy))));
    }
}

package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Cursor;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.store.RollupShare;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What one row gives to its parent's roll-ups, as columns of a traversal from that row. */
public final class ShareColumns {
    private final Alias child;
    private final List<Aggregation> aggregations;
    private final String sizeProbe;

    public ShareColumns(
            SqlContext statements, List<RollupChannel> rollups, Route route, Traversal links, int recountLimit) {
        this.child = links.from;
        this.aggregations = rollups.stream()
                .map(rollup -> new Aggregation(statements, rollup, rollup.source(route), links, child))
                .toList();
        this.sizeProbe = sizeProbe(statements, route, links, recountLimit, 1);
    }

    /**
     * A column that is null unless a child's parent has more children than so many. No more are looked at.
     *
     * @param asked for how many children at most. With no index, that many scans would cost more than a recount.
     */
    static String sizeProbe(SqlContext statements, Route route, Traversal links, int recountLimit, int asked) {
        if (recountLimit == 0) {
            return "1";
        }
        MappedLink link = statements.schema.of(route.relationship());
        List<String> own = Alias.qualify("sibling", link.toRight().columns());
        List<String> held = links.ofLink(link.toRight().columns());
        boolean indexed = statements.isIndexed(route);
        return !indexed && asked > SqlContext.FEW_ROWS
                ? "null"
                : "(select 1 from " + link.table() + " sibling where "
                        + (indexed ? statements.dialect().byIndex(own, held) : Alias.equal(own, held))
                        + " limit 1 offset " + recountLimit + ")";
    }

    public Sql sql() {
        Sql live = child.entity().marker() == null
                ? Sql.of("1")
                : Sql.of("case when ").then(child.live()).then(" then 1 else 0 end");
        return live.then(
                aggregations.stream().map(each -> ", " + each.term()).collect(Collectors.joining()) + ", " + sizeProbe);
    }

    /** Null if the row is deleted. */
    @Nullable
    public RollupShare read(Cursor row) throws SQLException {
        if (row.number() == 0) {
            return null;
        }
        List<Subtotal> subtotals = new ArrayList<>();
        for (Aggregation aggregation : aggregations) {
            subtotals.add(aggregation.readTerm(row));
        }
        return new RollupShare(subtotals, row.raw() != null);
    }
}

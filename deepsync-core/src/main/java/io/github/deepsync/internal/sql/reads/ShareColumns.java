package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Cursor;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What one row gives to the roll-ups of a parent, as columns of a query. */
public final class ShareColumns {
    private final Alias child;

    private final List<Aggregation> aggregations;

    /** For a query that has the tables of the child. */
    public ShareColumns(SqlContext statements, List<RollupChannel> rollups, Route route, Alias child) {
        this.child = child;
        this.aggregations =
                Lists.map(rollups, rollup -> new Aggregation(statements, rollup, rollup.source(route), child));
    }

    public Sql sql() {
        Sql live = child.entity().marker() == null
                ? Sql.of("1")
                : Sql.of("case when ").then(child.live()).then(" then 1 else 0 end");
        return live.then(aggregations.stream().map(each -> ", " + each.term()).collect(Collectors.joining()));
    }

    /** A subtotal for each roll-up, or null if the row is deleted. */
    public @Nullable List<Subtotal> read(Cursor row) throws SQLException {
        if (row.number() == 0) {
            row.skip(aggregations.size());
            return null;
        }
        List<Subtotal> subtotals = new ArrayList<>();
        for (Aggregation aggregation : aggregations) {
            subtotals.add(aggregation.readTerm(row));
        }
        return subtotals;
    }
}

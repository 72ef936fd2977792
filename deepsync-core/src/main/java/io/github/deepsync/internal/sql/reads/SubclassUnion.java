package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.sql.Cursor;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** One aggregate over the rows of several subclasses, for values that only the database can compare. */
final class SubclassUnion {
    private static final String TERM = "deepsync_term";

    private final List<Aggregation> aggregations = new ArrayList<>();
    private final List<Sql> parts = new ArrayList<>();
    private final List<String> parent;

    SubclassUnion(SqlContext statements, RollupChannel rollup, List<Key> parents, boolean locking) {
        this.parent = IntStream.range(
                        0, statements.schema.of(rollup.type()).id().columns().size())
                .mapToObj(i -> "deepsync_key" + i)
                .toList();
        for (RollupChannel.Source source : rollup.sources()) {
            Traversal links = statements.traverse(source.route().reverse(), parents);
            Aggregation aggregation = new Aggregation(statements, rollup, source, links).narrow(links.select);
            List<String> key = links.key(links.from);
            List<String> named = IntStream.range(0, key.size())
                    .mapToObj(i -> key.get(i) + " as " + parent.get(i))
                    .toList();
            aggregations.add(aggregation);
            parts.add(links.select
                    .select(Select.columns(named, List.of(aggregation.term() + " as " + TERM)))
                    .then(locking ? statements.dialect().lockClause(false, "") : "")
                    .inParentheses());
        }
    }

    /** The parent's key, and then what {@link #read} takes. */
    Sql sql() {
        Aggregation any = aggregations.get(0);
        String key = String.join(", ", parent);
        return Sql.of("select " + key + ", " + any.count(TERM) + ", " + any.value(TERM) + " from ")
                .then(Sql.join(" union all ", parts).inParentheses())
                .then(" terms group by " + key);
    }

    Subtotal read(Cursor row) throws SQLException {
        return aggregations.get(0).read(row);
    }
}

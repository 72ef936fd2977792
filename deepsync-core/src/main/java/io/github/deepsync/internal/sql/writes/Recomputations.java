package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.Agreement;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.sql.Access;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.RowShape;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.sql.reads.Aggregation;
import io.github.deepsync.internal.sql.reads.DecidingVote;
import io.github.deepsync.internal.sql.reads.NumberFit;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.WriteResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hibernate.JDBCException;
import org.hibernate.type.SqlTypes;
import org.jspecify.annotations.Nullable;

/** Has PostgreSQL work out counts, sums, {@code ALL} and {@code ANY}, and store them, in one statement. */
public record Recomputations(SqlContext statements) {

    /** Whether SQL comes to exactly the value that the channel's judge would. It is a guess until the rows are locked. */
    public boolean supports(PropertyChannel channel) {
        Column column = statements.schema.columnOf(channel.property());
        if (!statements.dialect().updatesFromQueries()
                || statements.schema.of(channel.type()).storage().tables().size() > 1) {
            return false;
        }
        if (channel instanceof ValueChannel value) {
            return value.isLogical()
                    && value.ownInput() == null
                    && isSqlBoolean(column)
                    && isSqlBoolean(statements.schema.columnOf(
                            value.source(value.routes().get(0))));
        }
        RollupChannel rollup = (RollupChannel) channel;
        return rollup.isExact()
                && rollup.aggregator().isTotal()
                && Stream.of(
                                rollup.property(),
                                rollup.plus(),
                                rollup.sources().get(0).of())
                        .filter(Objects::nonNull)
                        .map(property -> statements.schema.columnOf(property))
                        .allMatch(each -> !each.isConverted() && statements.likelyComparesExactly(each));
    }

    /** Recomputes the live rows that the channel's one route leads to from one batch of sources, and writes those that change. */
    public WriteResult write(RowSet.ReachedFrom reached, PropertyChannel channel, List<ColumnWrite> stamps) {
        List<Key> from = KeyList.sorted(reached.sources());
        Alias holder = new Alias(statements.schema.of(channel.type()), "h");
        Column column = statements.schema.columnOf(channel.property());
        String expected =
                channel instanceof RollupChannel rollup ? Aggregation.expected(rollup, holder) : Aggregation.TOTAL;
        List<ColumnWrite> writes = new ArrayList<>(stamps);
        writes.add(new ColumnWrite.Fixed(column, Sql.of(expected)));
        Select rows = statements
                .select()
                .from(holder)
                .whereLive(holder)
                .where(Aggregation.joinTotals(holder))
                .where(holder.read(column) + " is distinct from " + expected);
        if (channel instanceof ValueChannel) {
            // A row with no live voter keeps its value.
            rows.where(expected + " is not null");
        }
        RowShape shape = new RowShape(holder, List.of(channel.property()));
        // A column rounds what has too many decimals, and may be wider than its property.
        String fits = holder.read(column) + " = " + expected
                + NumberFit.range(column.javaType())
                        .map(range -> " and " + holder.read(column) + range)
                        .orElse("");
        Sql update = Sql.of("update " + rows.tables() + " set ")
                .then(Mutations.assignments(writes, write -> ((ColumnWrite.Fixed) write).expression()))
                .then(" from ")
                .then(totals(channel, from, reached.which()))
                .then(rows.conditions());
        String returning = " returning " + String.join(", ", shape.columns()) + ", case when " + fits
                + " then 0 else 1 end as deepsync_unfit";
        // Where all the rows can be shown, the server need not count them.
        boolean few = channel.routes().get(0).reverse().endsAtKeyHolder() && from.size() <= IdFormat.SHOWN;
        return execute(
                channel,
                shape,
                few
                        ? update.then(returning + ", 0, 0")
                        : Sql.of("with u as ")
                                .then(update.then(returning).inParentheses())
                                .then(
                                        " select u.*, n.unfit, n.total from (select sum(deepsync_unfit) unfit, count(*) total from u) n, u limit "
                                                + IdFormat.SHOWN));
    }

    /** Rows that do not count are filtered inside the aggregate, so that a target that has no others still has a total. */
    private Sql totals(PropertyChannel channel, List<Key> from, Liveness fromWhich) {
        Route route = channel.routes().get(0);
        DecidingVote search = channel instanceof ValueChannel value ? new DecidingVote(statements, value, route) : null;
        if (search != null && search.suits(from.size())) {
            Traversal up = statements.traverse(route, from);
            List<String> parent = up.only(up.from, fromWhich).key(up.to);
            Sql decided = search.among(up.to, parent, from, fromWhich == Liveness.LIVE, "")
                    .then(search.deciding() ? " = 1" : " = 0");
            // The offset keeps the planner from copying the searches into each place that uses their result.
            return Aggregation.totals(up.select, parent, decided, " offset 0");
        }
        Traversal links = statements.traverse(route.reverse());
        links.select.where(statements.reached(links.key(links.from), route, from, fromWhich));
        if (channel instanceof RollupChannel rollup) {
            return Aggregation.totals(
                    links, new Aggregation(statements, rollup, rollup.sources().get(0), links).filteredValue());
        }
        ValueChannel value = (ValueChannel) channel;
        Alias voters = links.join(links.to);
        Sql vote = Sql.of((value.rule() == Agreement.ALL ? "bool_and(" : "bool_or(")
                + voters.read(statements.schema.columnOf(value.source(route))) + " is true)");
        return Aggregation.totals(
                links,
                voters.entity().marker() == null
                        ? vote
                        : vote.then(" filter (where ").then(voters.live()).then(")"));
    }

    /** After its shape, each row has whether it does not fit, how many do not, and how many were written in all. */
    private WriteResult execute(PropertyChannel channel, RowShape shape, Sql sql) {
        Map<Key, @Nullable Object> some = new TreeMap<>();
        long[] rows = {0};
        try {
            statements.jdbc.query(
                    Access.update(statements
                            .schema
                            .of(channel.type())
                            .storage()
                            .root()
                            .name()),
                    sql,
                    row -> {
                        StoredRow written = shape.read(row);
                        some.put(written.key(), written.value());
                        if (row.number() + row.number() > 0) {
                            throw tooLarge(channel);
                        }
                        rows[0] = Math.max(some.size(), row.number());
                    });
        } catch (JDBCException failure) {
            throw NumberFit.isOverflow(failure) && channel instanceof RollupChannel ? tooLarge(channel) : failure;
        }
        return WriteResult.of(
                List.of(Change.Effect.of(channel, new RowValue.PerRow(some::get))),
                rows[0],
                List.copyOf(some.keySet()));
    }

    private RuntimeException tooLarge(PropertyChannel channel) {
        return NumberFit.tooLarge(
                channel, statements.schema.columnOf(channel.property()).javaType(), null);
    }

    private static boolean isSqlBoolean(Column column) {
        return column.isPlain()
                && !column.isConverted()
                && column.type().getJdbcType().getDdlTypeCode() == SqlTypes.BOOLEAN;
    }
}

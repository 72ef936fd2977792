package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.KeyConditions;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowAuditor;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.type.SqlTypes;
import org.jspecify.annotations.Nullable;

/** The queries over whole tables. Each lets the database rule out the rows that are plainly right. */
public record SqlAuditor(SqlContext statements, int pageSize) implements RowAuditor {

    @Override
    public Page all(EntityType type, @Nullable Key after) {
        Alias alias = statements.alias(type);
        return ordered(statements.select().from(alias), alias, after);
    }

    @Override
    public Page deletedBefore(EntityType type, Instant time, @Nullable Key after) {
        Alias alias = statements.alias(type);
        Marker marker = alias.entity().requireMarker();
        Select deleted = statements.select().from(alias).where(alias.deleted());
        if (marker.column().storesValuesAsTheyAre()) {
            deleted.where(Sql.of(alias.read(marker.column()) + " <= ")
                    .then(Sql.value(marker.column(), marker.deletedValue(time))));
        }
        return ordered(deleted, alias, after);
    }

    @Override
    public Page drifting(PropertyChannel kept, @Nullable Key after) {
        if (!(kept instanceof RollupChannel rollup)) {
            return kept instanceof ValueChannel value && kept.routes().size() == 1 && value.ownInput() == null
                    ? differing(value, kept.routes().get(0), after)
                    : all(kept.type(), after);
        }
        Alias holder = new Alias(statements.schema.of(rollup.type()), "h");
        Column column = holder.entity().attribute(rollup.property()).requireColumn();
        if (rollup.sources().size() > 1
                || rollup.picks()
                || rollup.aggregator().isRounded()
                || !statements.comparesExactly(column)) {
            return all(rollup.type(), after);
        }
        RollupChannel.Source source = rollup.sources().get(0);
        Traversal links = statements.traverse(source.route().reverse());
        Aggregation aggregation = new Aggregation(statements, rollup, source, links).narrow(links.select);
        Select select = statements
                .select()
                .from(holder)
                .whereLive(holder)
                .where(statements
                        .dialect()
                        .differ(
                                statements.comparable(column, holder.read(column)),
                                statements.comparable(column, Aggregation.expected(rollup, holder))));
        select.leftJoin(
                Aggregation.totals(links, Sql.of(aggregation.value())).then(" on " + Aggregation.joinTotals(holder)));
        return suspects(select, holder, after);
    }

    @Override
    public Page differing(ValueChannel channel, Route route, @Nullable Key after) {
        Traversal links = statements.traverse(route);
        links.only(links.join(links.from), Liveness.LIVE).only(links.join(links.to), Liveness.LIVE);
        Column source = statements.schema.columnOf(channel.source(route));
        Column target = statements.schema.columnOf(channel.property());
        if (storedAlike(source, target)) {
            String held = links.to.read(target);
            links.select.where("("
                    + statements
                            .dialect()
                            .differ(
                                    statements.comparable(target, held),
                                    statements.comparable(source, links.from.read(source)))
                    + (channel.isLogical() ? " or " + held + " is null)" : ")"));
        }
        return suspects(links.select, links.to, after);
    }

    @Override
    public Page withDeletedSource(Route route, @Nullable Key after) {
        if (!route.from().isSoftDeletable()) {
            return new Page(List.of(), null);
        }
        Traversal links = statements.traverse(route);
        links.only(links.join(links.to), Liveness.LIVE)
                .select
                .where(links.join(links.from).deleted());
        return suspects(links.select, links.to, after);
    }

    private boolean storedAlike(Column a, Column b) {

        return statements.comparesExactly(a)
                && statements.comparesExactly(b)
                && (statements.real(a).jdbcType() == statements.real(b).jdbcType()
                        || statements.real(a).isVarchar())
                && !a.isConverted()
                && !b.isConverted()
                && a.sqlType() == b.sqlType()
                // Two columns of the database's own enum types cannot be compared.
                && (!a.javaType().isEnum() || a.sqlType() < SqlTypes.ENUM);
    }

    /** Most searches find little, and run much faster unordered. Only one that overflows its page is run in order. */
    private Page suspects(Select select, Alias alias, @Nullable Key after) {
        if (after == null) {
            List<Key> found = keys(select.select(alias.key()).then(" limit " + pageSize), alias);
            if (found.size() < pageSize) {
                return new Page(found.stream().distinct().sorted().toList(), null);
            }
        }
        return ordered(select, alias, after);
    }

    private Page ordered(Select select, Alias alias, @Nullable Key after) {
        if (after != null) {
            select.where(
                    Sql.of(KeyConditions.tuple(alias.key()) + " > ").then(KeyConditions.tuple(alias.entity(), after)));
        }
        List<Key> found = keys(
                select.select(alias.key()).then(" order by " + String.join(", ", alias.key()) + " limit " + pageSize),
                alias);
        return new Page(
                found.stream().distinct().toList(), found.size() < pageSize ? null : found.get(found.size() - 1));
    }

    private List<Key> keys(Sql sql, Alias alias) {
        List<Key> keys = new ArrayList<>();
        statements.jdbc.query(sql, row -> keys.add(row.key(alias.entity())));
        return keys;
    }
}

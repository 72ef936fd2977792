package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.store.RollupShare;
import io.github.deepsync.internal.store.TotalReader;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The queries that roll-ups are judged by. */
record SqlTotalReader(SqlContext statements, SqlReader rows) implements TotalReader {
    @Override
    public Map<Key, List<Subtotal>> subtotals(List<RollupChannel> rollups, Route route, Collection<Key> targets) {
        Map<Key, List<Subtotal>> subtotals = new HashMap<>();
        boolean many = targets.size() > SqlContext.FEW_ROWS;
        rows.traverse(route.reverse(), targets, true, walk -> {
            SubtotalQuery totals = new SubtotalQuery(statements, rollups, route, statements.alias(route.from()));
            walk.run(
                    List.of("subtotals", RollupChannel.propertiesOf(rollups), many),
                    links -> totals.ofAll(links, many),
                    row -> subtotals.put(row.key(walk.from()), totals.read(row)));
        });
        return subtotals;
    }

    @Override
    public Map<Key, Subtotal> subtotalsAcrossTypes(RollupChannel rollup, Collection<Key> targets) {
        Map<Key, Subtotal> subtotals = new HashMap<>();
        Route first = rollup.routes().get(0).reverse();
        rows.traverse(first, targets, true, walk -> {
            // A join table may lead from a new row to old ones of any subclass.
            boolean locking = walk.locking() || (rows.needsLocks() && !first.endsAtKeyHolder());
            if (rollup.picks()) {
                PickQuery pick = new PickQuery(statements, rollup, locking);
                statements.jdbc.query(
                        statements.text(
                                walk.start(), () -> pick.among(walk.start()), "pick", rollup.property(), locking),
                        row -> subtotals.put(row.key(walk.from()), pick.read(row)));
            } else {
                SubclassUnion union = new SubclassUnion(statements, rollup, walk.start(), locking);
                statements.jdbc.query(union.sql(), row -> subtotals.put(row.key(walk.from()), union.read(row)));
            }
        });
        return subtotals;
    }

    @Override
    public Map<Key, RollupShare> shares(List<RollupChannel> rollups, Route route, Collection<Key> sources) {
        Map<Key, RollupShare> shares = new HashMap<>();
        boolean many = sources.size() > SqlContext.FEW_ROWS;
        SubtotalQuery totals = new SubtotalQuery(statements, rollups, route, Traversal.start(statements.schema, route));
        rows.traverse(
                route,
                sources,
                false,
                walk -> walk.run(
                        List.of("shares", RollupChannel.propertiesOf(rollups), many),
                        links -> totals.ofSome(links, sources.size()),
                        row -> {
                            Key parent = row.key(walk.to());
                            RollupShare share = new RollupShare(totals.read(row), row.raw() != null);
                            shares.merge(parent, share, (first, second) -> first.plus(second, rollups));
                        }));
        return shares;
    }

    @Override
    public Map<Key, List<Subtotal>> terms(List<RollupChannel> rollups, Route route, Collection<Key> sources) {
        Map<Key, List<Subtotal>> terms = new HashMap<>();
        List<Subtotal> nothing = Collections.nCopies(rollups.size(), Subtotal.NOTHING);
        if (Lists.all(rollups, RollupChannel::countsAllRows)) {
            List<Subtotal> one = Collections.nCopies(rollups.size(), new Subtotal(1, null));
            rows.read(route.from(), sources).forEach(row -> terms.put(row.key(), row.live() ? one : nothing));
            return terms;
        }
        Alias alias = statements.alias(route.from());
        ShareColumns columns = new ShareColumns(statements, rollups, route, alias);
        for (List<Key> batch : statements.keys.batches(alias.entity(), sources)) {
            rows.query(
                    rows.needsLocks(),
                    statements.byKeys(alias, batch).select(alias.key(), columns.sql()),
                    row -> terms.put(row.key(alias.entity()), Objects.requireNonNullElse(columns.read(row), nothing)));
        }
        return terms;
    }

    @Override
    public Set<Key> largeAmong(Route route, Collection<Key> parents) {
        Set<Key> known = statements.transaction.held.largeAmong(route, parents);
        if (known != null) {
            return known;
        }
        Set<Key> large = new KeySet();
        Alias alias = statements.alias(route.to());
        String probe = new SizeProbe(statements, route).of(alias, parents.size());
        for (List<Key> batch : statements.keys.batches(alias.entity(), parents)) {
            statements.jdbc.query(
                    statements
                            .byKeys(alias, batch)
                            .where(probe + " is not null")
                            .select(alias.key()),
                    row -> large.add(row.key(alias.entity())));
        }
        return large;
    }

    @Override
    public boolean reachesLarge(Route route, Collection<Key> sources) {
        SizeProbe probe = new SizeProbe(statements, route);
        int most = probe.isCheap() ? statements.fastPaths.mostDeltaRows() : SqlContext.FEW_ROWS;
        boolean[] found = {false};
        rows.walk(
                route,
                sources,
                false,
                walk -> walk.run(
                        List.of("reachesLarge", most),
                        links -> links.select
                                .select(List.of(probe.of(links, most)))
                                .then(" limit " + most),
                        row -> found[0] |= row.raw() != null));

        return found[0];
    }
}

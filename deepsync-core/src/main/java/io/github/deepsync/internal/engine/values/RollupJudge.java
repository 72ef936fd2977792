package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.engine.agenda.Cause;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.RowReader;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Computes roll-ups anew from the database's subtotals, in exact arithmetic. Those that share a route share a query. */
final class RollupJudge {
    private final RowReader reader;
    private final List<Recount> recounts = new ArrayList<>();

    RollupJudge(RowReader reader) {
        this.reader = reader;
    }

    /** Has {@link #run} add a verdict for each of these rows that has none yet. */
    void add(RollupChannel rollup, List<Key> rows, Map<Key, Verdict> verdicts) {
        List<Key> open = Lists.filter(rows, key -> !verdicts.containsKey(key));
        if (!open.isEmpty()) {
            recounts.add(new Recount(rollup, open, new HashMap<>(), verdicts));
        }
    }

    void run() {
        Map<Route, List<Recount>> byRoute = new LinkedHashMap<>();
        for (Recount recount : recounts) {
            if (recount.rollup().needsOwnQuery()) {
                recount.totals().putAll(reader.totals().subtotalsAcrossTypes(recount.rollup(), recount.rows()));
            } else {
                recount.rollup().routes().forEach(route -> byRoute.computeIfAbsent(route, unused -> new ArrayList<>())
                        .add(recount));
            }
        }
        byRoute.forEach(this::count);
        recounts.forEach(this::conclude);
    }

    static Verdict verdict(RollupChannel rollup, @Nullable Object value) {
        return new Verdict(true, value, new Cause(rollup.routes().get(0), List.of()));
    }

    /** A number or a time, as the roll-up will hold it. */
    static @Nullable Object fitted(
            RollupChannel rollup, @Nullable Object aggregate, BigDecimal addend, RowReader reader) {
        return aggregate instanceof Number
                ? reader.fit(rollup, rollup.exact(aggregate).add(addend))
                : reader.asStored(rollup.property(), aggregate);
    }

    private void count(Route route, List<Recount> sharing) {
        Set<Key> rows =
                sharing.stream().flatMap(recount -> recount.rows().stream()).collect(Collectors.toSet());
        reader.totals()
                .subtotals(Lists.map(sharing, Recount::rollup), route, rows)
                .forEach((key, subtotals) -> {
                    for (int i = 0; i < sharing.size(); i++) {
                        Recount recount = sharing.get(i);
                        recount.totals().merge(key, subtotals.get(i), (first, second) -> recount.rollup()
                                .aggregator()
                                .merge(first, second));
                    }
                });
    }

    private void conclude(Recount recount) {
        RollupChannel rollup = recount.rollup();
        Map<Key, BigDecimal> addends = new HashMap<>();
        if (rollup.plus() != null) {
            reader.read(rollup.plus(), recount.rows())
                    .forEach(row -> addends.put(row.key(), rollup.exact(row.value())));
        }
        for (Key key : recount.rows()) {
            Object aggregate = rollup.aggregator().result(recount.totals().getOrDefault(key, Subtotal.NOTHING));
            recount.verdicts()
                    .put(
                            key,
                            verdict(
                                    rollup,
                                    fitted(rollup, aggregate, addends.getOrDefault(key, BigDecimal.ZERO), reader)));
        }
    }

    private record Recount(
            RollupChannel rollup, List<Key> rows, Map<Key, Subtotal> totals, Map<Key, Verdict> verdicts) {}
}

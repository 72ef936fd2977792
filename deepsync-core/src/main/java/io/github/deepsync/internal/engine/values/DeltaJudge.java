package io.github.deepsync.internal.engine.values;

import io.github.deepsync.Aggregate;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.aggregates.Delta;
import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.engine.agenda.Baseline;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.LockedParent;
import io.github.deepsync.internal.store.StoredRow;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges the roll-ups of large parents from what they hold, and from what the changed rows gave before and give now. */
final class DeltaJudge {
    private final CascadeContext context;

    private final Map<Route, ShareChanges> changes = new HashMap<>();

    DeltaJudge(CascadeContext context) {
        this.context = context;
    }

    /** Locks the parent and reads the share in one statement, if a single changed row is all that some works are about. */
    Optional<List<Targets>> lockParent(List<Work> works) {
        Work first = works.get(0);
        Baseline baseline = null;
        for (Work work : works) {
            if (!first.sharesLeadWith(work)) {
                return Optional.empty();
            } else if (work.channel instanceof RollupChannel rollup
                    && context.baselines().mayFollow(rollup)) {
                baseline = context.baselines().explaining(rollup);
            }
        }
        if (baseline == null
                || baseline.rows.size() > 1
                || baseline.route().relationship().isJoinTable()) {
            return Optional.empty();
        }
        Route route = baseline.route();
        LockedParent parent = context.access()
                .locker()
                .lockParent(
                        route,
                        baseline.rows.iterator().next(),
                        first.leadRows(),
                        Targets.propertiesOf(works),
                        baseline.rollups)
                .orElse(null);
        changes.put(
                route,
                new ForeignKeyShares(
                        baseline,
                        context.reader(),
                        parent == null || parent.share() == null
                                ? Map.of()
                                : Map.of(parent.row().key(), parent.share())));
        return Optional.of(Targets.reachedBy(route, works, parent == null ? List.of() : List.of(parent.row())));
    }

    /** A verdict for each of these locked rows that needs no recount. */
    Map<Key, Verdict> judge(RollupChannel rollup, List<StoredRow> rows) {
        Map<Key, Verdict> verdicts = new HashMap<>();
        Baseline baseline = context.baselines().explaining(rollup);
        if (baseline == null) {
            return verdicts;
        }
        Map<Key, Object> held = new LinkedHashMap<>();
        for (StoredRow row : rows) {
            if (row.value() != null && !context.baselines().needsRecount(rollup, row.key())) {
                held.put(row.key(), row.value());
            }
        }
        int index = baseline.indexOf(rollup);
        changesOf(baseline).under(List.copyOf(held.keySet())).forEach((parent, shift) -> rollup.aggregator()
                .afterDelta(new Delta(
                        Objects.requireNonNull(held.get(parent)),
                        part(shift.before(), index),
                        part(shift.after(), index),
                        new StoredParent(context, rollup, parent)))
                .ifPresent(value -> verdicts.put(parent, RollupJudge.verdict(rollup, value))));
        return verdicts;
    }

    private ShareChanges changesOf(Baseline baseline) {
        return changes.computeIfAbsent(
                baseline.route(),
                route -> route.relationship().isJoinTable()
                        ? new JoinTableShares(baseline, context.reader())
                        : new ForeignKeyShares(baseline, context.reader(), null));
    }

    private static Subtotal part(@Nullable List<Subtotal> share, int index) {
        return share == null ? Subtotal.NOTHING : share.get(index);
    }

    private record StoredParent(CascadeContext context, RollupChannel rollup, Key key) implements Delta.Parent {
        @Override
        public Optional<Object> fit(Object result) {
            try {
                return Optional.ofNullable(RollupJudge.fitted(rollup, result, BigDecimal.ZERO, context.reader()));
            } catch (ValueOutOfRangeException leftToTheRecount) {
                return Optional.empty();
            }
        }

        @Override
        public boolean same(Object a, Object b) {
            return context.reader().same(rollup.property(), a, b);
        }

        @Override
        public boolean hasAddend() {
            return rollup.plus() != null;
        }

        @Override
        public Optional<Subtotal> storedSubtotal() {
            Route route = rollup.routes().get(0);
            List<Property> parts = Stream.of(Aggregate.COUNT, Aggregate.SUM)
                    .flatMap(function -> context.graph().deltas().along(route).stream()
                            .filter(other -> other.function() == function
                                    && other.isPartOf(rollup)
                                    && context.baselines().explaining(other) != null
                                    && !context.baselines().needsRecount(other, key))
                            .limit(1))
                    .map(RollupChannel::property)
                    .toList();
            if (parts.size() < 2) {
                return Optional.empty();
            }
            List<@Nullable Object> stored = context.reader()
                    .read(rollup.type(), List.of(key), parts)
                    .get(0)
                    .values();
            return stored.contains(null)
                    ? Optional.empty()
                    : Optional.of(new Subtotal(rollup.exact(stored.get(0)).longValue(), rollup.exact(stored.get(1))));
        }
    }
}

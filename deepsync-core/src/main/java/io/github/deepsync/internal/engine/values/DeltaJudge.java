package io.github.deepsync.internal.engine.values;

import io.github.deepsync.Aggregate;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.aggregates.Delta;
import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.engine.agenda.RollupBaselines;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.LockedParent;
import io.github.deepsync.internal.store.RollupShare;
import io.github.deepsync.internal.store.StoredRow;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges the roll-ups of large parents from what they hold, and from what the changed rows gave before and give now. */
final class DeltaJudge {
    private final CascadeContext context;
    private final Map<Route, Map<Key, RollupShare>> now = new HashMap<>();

    DeltaJudge(CascadeContext context) {
        this.context = context;
    }

    /** Locks the parent and reads the share in one statement, if a single changed row is all that some works are about. */
    Optional<List<Targets>> lockParent(List<Work> works) {
        Work first = works.get(0);
        RollupBaselines.Account account = works.stream()
                .map(work -> work.channel instanceof RollupChannel rollup
                                && context.baselines().mayFollow(rollup)
                        ? context.baselines().explaining(rollup)
                        : null)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        if (account == null || account.rows.size() > 1 || !works.stream().allMatch(first::sharesLeadWith)) {
            return Optional.empty();
        }
        Route route = account.rollups.get(0).routes().get(0);
        Optional<LockedParent> parent = context.access()
                .locker()
                .lockParent(
                        route,
                        account.rows.iterator().next(),
                        first.leadRows(),
                        Targets.propertiesOf(works),
                        account.rollups);
        now.put(
                route,
                parent.flatMap(found -> Optional.ofNullable(found.share())
                                .map(share -> Map.of(found.row().key(), share)))
                        .orElse(Map.of()));
        return Optional.of(Targets.reachedBy(
                route, works, parent.stream().map(LockedParent::row).toList()));
    }

    /** A verdict for each of these locked rows that needs no recount. */
    Map<Key, Verdict> judge(RollupChannel rollup, List<StoredRow> rows) {
        Map<Key, Verdict> verdicts = new HashMap<>();
        RollupBaselines.Account account = context.baselines().explaining(rollup);
        if (account == null) {
            return verdicts;
        }
        int index =
                account.rollups.stream().map(RollupChannel::property).toList().indexOf(rollup.property());
        for (StoredRow row : rows) {

            RollupShare before = account.before.get(row.key());
            Object held = row.value();
            if (held == null
                    || context.baselines().needsRecount(rollup, row.key())
                    || (before != null && !before.exceedsRecountLimit())) {
                continue;
            }
            RollupShare after = now.computeIfAbsent(rollup.routes().get(0), route -> context.reader()
                            .totals().shares(
                                    account.rollups,
                                    route,
                                    account.rows))
                    .get(row.key());
            if (before != null || (after != null && after.exceedsRecountLimit())) {
                rollup.aggregator()
                        .afterDelta(new Delta(
                                held,
                                part(before, index),
                                part(after, index),
                                new StoredParent(context, rollup, row.key())))
                        .ifPresent(value -> verdicts.put(row.key(), RollupJudge.verdict(rollup, value)));
            }
        }
        return verdicts;
    }

    private static Subtotal part(@Nullable RollupShare share, int index) {
        return share == null ? Subtotal.NOTHING : share.subtotals().get(index);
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
                    .flatMap(function ->
                            context.graph().deltas().from(route.from()).getOrDefault(route, List.of()).stream()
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

package io.github.deepsync.internal.engine.values;

import io.github.deepsync.Aggregate;
import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Contributions;
import io.github.deepsync.internal.engine.work.Targets;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.LockedParent;
import io.github.deepsync.internal.rows.Share;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Subtotal;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges the roll-ups of crowded parents from what they hold, and from what the changed rows gave before and give now. */
final class Differences {
    private final Context context;
    private final Map<Route, Map<Key, Share>> now = new HashMap<>();

    Differences(Context context) {
        this.context = context;
    }

    /** Locks the parent and reads the share in one statement, if a single changed row is all that some works are about. */
    Optional<List<Targets>> lockParent(List<Work> works) {
        Work first = works.get(0);
        Contributions.Account account = works.stream()
                .map(work -> work.channel instanceof RollupChannel rollup
                                && context.contributions().mayFollow(rollup)
                        ? context.contributions().explaining(rollup)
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
                        account.rollups,
                        context.settings().recountUpTo());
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
        Contributions.Account account = context.contributions().explaining(rollup);
        if (account == null) {
            return verdicts;
        }
        int index =
                account.rollups.stream().map(RollupChannel::property).toList().indexOf(rollup.property());
        for (StoredRow row : rows) {

            Share before = account.before.get(row.key());
            if (row.value() == null
                    || context.contributions().isDoubted(rollup, row.key())
                    || (before != null && !before.crowded())) {
                continue;
            }
            Share after = now.computeIfAbsent(rollup.routes().get(0), route -> context.reader()
                            .shares(
                                    account.rollups,
                                    route,
                                    account.rows,
                                    context.settings().recountUpTo()))
                    .get(row.key());
            if (before != null || (after != null && after.crowded())) {
                follow(rollup, row, part(before, index), part(after, index))
                        .ifPresent(value -> verdicts.put(row.key(), RollupJudge.verdict(rollup, value)));
            }
        }
        return verdicts;
    }

    private Optional<Object> follow(RollupChannel rollup, StoredRow parent, Subtotal before, Subtotal after) {
        Object held = Objects.requireNonNull(parent.value());
        return switch (rollup.function()) {
            case COUNT -> add(rollup, held, BigDecimal.valueOf(after.count() - before.count()));
            case SUM ->
                add(
                        rollup,
                        held,
                        Subtotal.exact(after.value(), rollup).subtract(Subtotal.exact(before.value(), rollup)));
            case MIN, MAX -> extreme(rollup, held, before, after);
            case AVG -> average(rollup, parent, before, after);
        };
    }

    /** A column of floating point may not hold the sum exactly, and then errors would add up. */
    private Optional<Object> add(RollupChannel rollup, Object held, BigDecimal difference) {
        BigDecimal sum = Subtotal.exact(held, rollup).add(difference);
        // A count that was wrong already must not go on to be impossible.
        if (sum.signum() < 0 && rollup.function() == Aggregate.COUNT && rollup.plus() == null) {
            return Optional.empty();
        }
        Object value = context.reader().fit(rollup, sum);
        return Subtotal.exact(value, rollup).compareTo(sum) == 0 ? Optional.of(value) : Optional.empty();
    }

    /** A stored average is rounded, so a new one can only be had from the parent's sum and count of the same values. */
    private Optional<Object> average(RollupChannel rollup, StoredRow parent, Subtotal before, Subtotal after) {
        long more = after.count() - before.count();
        BigDecimal difference = Subtotal.exact(after.value(), rollup).subtract(Subtotal.exact(before.value(), rollup));
        if (more == 0 && difference.signum() == 0) {
            return Optional.ofNullable(parent.value());
        }
        Route route = rollup.routes().get(0);
        List<RollupChannel> others =
                context.graph().differencesFrom(route.from()).getOrDefault(route, List.of());
        List<Property> parts = Stream.of(Aggregate.COUNT, Aggregate.SUM)
                .flatMap(function -> others.stream()
                        .filter(other -> other.function() == function
                                && other.isPartOf(rollup)
                                && context.contributions().explaining(other) != null
                                && !context.contributions().isDoubted(other, parent.key()))
                        .limit(1))
                .map(RollupChannel::property)
                .toList();
        if (parts.size() < 2) {
            return Optional.empty();
        }
        List<@Nullable Object> stored = context.reader()
                .read(rollup.type(), List.of(parent.key()), parts)
                .get(0)
                .values();
        Subtotal total = new Subtotal(
                Subtotal.exact(stored.get(0), rollup).longValue() + more,
                Subtotal.exact(stored.get(1), rollup).add(difference));
        return stored.contains(null) || total.count() <= 0
                ? Optional.empty()
                : Optional.ofNullable(RollupJudge.fitted(
                        rollup, RollupJudge.aggregate(rollup, total), BigDecimal.ZERO, context.reader()));
    }

    /** The siblings matter only if a changed row may have been the one that held the extreme, and none reaches it now. */
    private Optional<Object> extreme(RollupChannel rollup, Object held, Subtotal before, Subtotal after) {
        Object given = RollupJudge.fitted(rollup, after.value(), BigDecimal.ZERO, context.reader());
        if (given != null && reaches(rollup, given, held)) {
            return Optional.of(given);
        }
        Object taken = RollupJudge.fitted(rollup, before.value(), BigDecimal.ZERO, context.reader());
        return taken != null && reaches(rollup, taken, held) ? Optional.empty() : Optional.of(held);
    }

    @SuppressWarnings("unchecked")
    private boolean reaches(RollupChannel rollup, Object value, Object extreme) {
        int order = ((Comparable<Object>) value).compareTo(extreme);
        return context.reader().same(rollup.property(), value, extreme)
                || (rollup.function() == Aggregate.MIN ? order <= 0 : order >= 0);
    }

    private static Subtotal part(@Nullable Share share, int index) {
        return share == null ? Subtotal.NOTHING : share.subtotals().get(index);
    }
}

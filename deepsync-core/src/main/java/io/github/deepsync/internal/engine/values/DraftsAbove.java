package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.TreeRow;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Passes the drafts of a total up a tree in memory. Each row has a base: its total over its children as they were stored before the
 * climb. Its draft is that, plus what the drafts of its children have added since.
 */
final class DraftsAbove implements DraftsInMemory {
    /** A row's entries in the maps below. */
    private static final int BYTES_PER_ROW = 400;

    private final CascadeContext context;

    private final RollupChannel rollup;

    private final Route route;

    private final Map<Key, TreeRow> rows = new HashMap<>();

    private final Map<Key, BigDecimal> bases = new HashMap<>();

    /** What each row gives to its parent, as far as the climb has come. */
    private final Map<Key, BigDecimal> terms = new HashMap<>();

    /** What the drafts of each row's children have added. */
    private final Map<Key, BigDecimal> added = new HashMap<>();

    private boolean started;

    DraftsAbove(CascadeContext context, RollupChannel rollup) {
        this.context = context;
        this.rollup = rollup;
        this.route = rollup.routes().get(0);
    }

    static boolean isFor(Channel channel, CascadeContext context) {
        return context.fastPaths().uses(FastPath.DRAFTS_IN_MEMORY)
                && context.graph().deltas().climbsTree(channel);
    }

    /** Only the database can work out an expression or a condition. */
    @Override
    public boolean readsStoredDrafts() {
        return !rollup.sumsItself();
    }

    @Override
    public CycleStep.Level of(Work work, Drafts drafts) {
        Set<Key> keys = started
                ? parentsOf(work.changed.get(route), drafts)
                : Targets.find(context.reader(), work).get(route);
        lock(keys, !started);
        started = true;
        List<StoredRow> level = new ArrayList<>();
        for (Key key : KeyList.sorted(keys)) {
            TreeRow locked = rows.get(key);
            if (locked != null) {
                level.add(locked.row().with(0));
            }
        }
        return new CycleStep.Level(
                Map.of(), Targets.reachedBy(route, List.of(work), level).get(0), (open, prompted) -> judge(open));
    }

    private Map<Key, Verdict> judge(List<Key> keys) {
        Map<Key, Verdict> verdicts = new HashMap<>();
        for (Key key : keys) {
            BigDecimal total = Objects.requireNonNull(bases.get(key)).add(addedTo(key));
            verdicts.put(key, RollupJudge.verdict(rollup, context.reader().fit(rollup, total)));
        }
        return verdicts;
    }

    /** Takes in the new drafts of some rows, and returns their parents. */
    private Set<Key> parentsOf(Set<Key> drafted, Drafts drafts) {
        Set<Key> parents = new KeySet();
        termsOf(drafted, drafts::value).forEach((key, term) -> {
            Key parent = Objects.requireNonNull(rows.get(key)).parent();
            BigDecimal former = Objects.requireNonNull(terms.put(key, term));
            if (parent != null) {
                added.merge(parent, term.subtract(former), BigDecimal::add);
                parents.add(parent);
            }
        });
        return parents;
    }

    /**
     * Locks the rows that are new to the climb, and finds their bases.
     *
     * @param changed whether something else than a draft has changed their children or their own input
     */
    private void lock(Set<Key> keys, boolean changed) {
        List<Key> unknown = keys.stream().filter(key -> !rows.containsKey(key)).toList();
        if (unknown.isEmpty()) {
            return;
        }
        List<Property> properties =
                rollup.plus() == null ? List.of(rollup.property()) : List.of(rollup.property(), rollup.plus());
        Map<Key, StoredRow> fresh = new LinkedHashMap<>();
        List<StoredRow> byDelta = new ArrayList<>();
        for (TreeRow locked : context.access().locker().lockUpwards(route, unknown, properties)) {
            StoredRow row = locked.row();
            if (rows.putIfAbsent(row.key(), locked) == null && row.live()) {
                context.heap().hold(BYTES_PER_ROW + row.bytes());
                fresh.put(row.key(), row);
                boolean trusted = locked.large()
                        && row.value() != null
                        && context.fastPaths().uses(FastPath.DELTAS);
                if (trusted && changed && keys.contains(row.key())) {
                    byDelta.add(row);
                } else if (trusted) {
                    bases.put(row.key(), rollup.exact(row.value()));
                }
            }
        }
        new DeltaJudge(context)
                .judge(rollup, byDelta)
                .forEach((key, verdict) -> bases.put(key, rollup.exact(verdict.value())));
        context.baselines().close(rollup);
        terms.putAll(termsOf(
                fresh.keySet(), key -> Objects.requireNonNull(fresh.get(key)).value()));
        fresh.keySet().removeIf(bases::containsKey);
        recount(fresh);
    }

    private void recount(Map<Key, StoredRow> parents) {
        Map<Key, List<Subtotal>> subtotals =
                context.reader().totals().subtotals(List.of(rollup), route, parents.keySet());
        parents.forEach((key, row) -> {
            BigDecimal total = totalOf(subtotals.getOrDefault(key, List.of(Subtotal.NOTHING)))
                    .add(rollup.exact(
                            rollup.plus() == null ? null : row.values().get(1)));
            bases.put(key, readsStoredDrafts() ? total.subtract(addedTo(key)) : total);
        });
    }

    /** What live rows give to their parents, given the values that they hold of the roll-up. */
    private Map<Key, BigDecimal> termsOf(Set<Key> keys, Function<Key, @Nullable Object> values) {
        Map<Key, BigDecimal> found = new HashMap<>();
        if (readsStoredDrafts()) {
            context.reader()
                    .totals()
                    .terms(List.of(rollup), route, keys)
                    .forEach((key, term) -> found.put(key, totalOf(term)));
        } else {
            keys.forEach(key -> found.put(key, rollup.exact(values.apply(key))));
        }
        return found;
    }

    private BigDecimal totalOf(List<Subtotal> subtotals) {
        return rollup.exact(rollup.aggregator().result(subtotals.get(0)));
    }

    private BigDecimal addedTo(Key key) {
        return added.getOrDefault(key, BigDecimal.ZERO);
    }
}

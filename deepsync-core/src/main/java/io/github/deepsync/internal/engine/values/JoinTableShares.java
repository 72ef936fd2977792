package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.engine.agenda.Baseline;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.RollupShare;
import io.github.deepsync.internal.store.RowReader;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The changes to links in a join table, and to the rows that they lead from. A changed row counts by the links that it has once its
 * parent is locked: a transaction that has taken one away meanwhile has also taken off what the row gave before.
 */
final class JoinTableShares implements ShareChanges {
    private final Baseline baseline;

    private final RowReader reader;

    private @Nullable Map<Key, List<Subtotal>> termsNow;

    /** The roll-ups of a route ask about the same parents in turn. */
    private List<Key> asked = List.of();

    private Map<Key, Shift> answer = Map.of();

    JoinTableShares(Baseline baseline, RowReader reader) {
        this.baseline = baseline;
        this.reader = reader;
    }

    @Override
    public Map<Key, Shift> under(List<Key> parents) {
        if (!parents.equals(asked)) {
            asked = parents;
            answer = shiftsOf(reader.totals().largeAmong(baseline.route(), parents));
        }
        return answer;
    }

    private Map<Key, Shift> shiftsOf(Set<Key> parents) {
        Map<Key, Shift> shifts = new HashMap<>();
        parents.forEach(parent -> shifts.put(parent, new Shift(null, null)));
        Map<Link, Integer> stored = new HashMap<>();
        reader.linksBetween(baseline.route(), baseline.rows, parents)
                .forEach(link -> stored.merge(link, 1, Integer::sum));
        baseline.links.keySet().forEach(link -> stored.putIfAbsent(link, 0));
        stored.forEach((link, times) -> shifts.computeIfPresent(link.to(), (parent, shift) -> add(shift, link, times)));
        return shifts;
    }

    /** Null if what the row gave is not known, as when it is gone and was not read before. */
    private @Nullable Shift add(Shift shift, Link link, int stored) {
        int more = baseline.links.getOrDefault(link, 0);
        List<Subtotal> now = termsNow().get(link.from());
        if (baseline.rows.contains(link.from())) {
            return stored < more
                    ? null
                    : new Shift(
                            plus(shift.before(), baseline.terms.get(link.from()), stored - more),
                            plus(shift.after(), now, stored));
        }
        return now == null ? null : new Shift(plus(shift.before(), now, -more), plus(shift.after(), now, more));
    }

    private @Nullable List<Subtotal> plus(@Nullable List<Subtotal> sum, @Nullable List<Subtotal> term, int times) {
        List<Subtotal> result = sum;
        for (int i = 0; term != null && i < times; i++) {
            result = result == null ? term : RollupShare.merge(result, term, baseline.rollups);
        }
        return result;
    }

    private Map<Key, List<Subtotal>> termsNow() {
        if (termsNow == null) {
            Set<Key> rows = new HashSet<>(baseline.rows);
            baseline.links.keySet().forEach(link -> rows.add(link.from()));
            termsNow = reader.totals().terms(baseline.rollups, baseline.route(), rows);
        }
        return termsNow;
    }
}

package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Baseline;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.RollupShare;
import io.github.deepsync.internal.store.RowReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The changes to rows that hold a foreign key to their parents. */
final class ForeignKeyShares implements ShareChanges {
    private final Baseline baseline;

    private final RowReader reader;

    private @Nullable Map<Key, RollupShare> now;

    /**
     * Reads nothing yet.
     *
     * @param now what the rows give to each parent, if that has been read
     */
    ForeignKeyShares(Baseline baseline, RowReader reader, @Nullable Map<Key, RollupShare> now) {
        this.baseline = baseline;
        this.reader = reader;
        this.now = now;
    }

    @Override
    public Map<Key, Shift> under(List<Key> parents) {
        Map<Key, Shift> shifts = new HashMap<>();
        for (Key parent : parents) {
            RollupShare before = baseline.shares.get(parent);
            if (before != null && !before.exceedsRecountLimit()) {
                continue;
            }
            if (now == null) {
                now = reader.totals()
                        .shares(
                                baseline.rollups,
                                baseline.route(),
                                Lists.filter(baseline.rows, key -> !baseline.gone.contains(key)));
            }
            RollupShare after = now.get(parent);
            if (before != null || (after != null && after.exceedsRecountLimit())) {
                shifts.put(
                        parent,
                        new Shift(
                                before == null ? null : before.subtotals(), after == null ? null : after.subtotals()));
            }
        }
        return shifts;
    }
}

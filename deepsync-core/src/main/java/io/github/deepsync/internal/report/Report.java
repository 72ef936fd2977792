package io.github.deepsync.internal.report;

import io.github.deepsync.SyncReport;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.RowReader;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The outcome of one cascade, or the sum of several. */
public final class Report implements SyncReport {

    private final Map<ChangeCounts.Entry, StepCount> stepCounts = new LinkedHashMap<>();
    private final Map<ChangeCounts.Entry, Step> steps = new LinkedHashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final DistinctRows rows = new DistinctRows();

    /** Adds the steps of a cascade. */
    public void add(ChangeCounts counts, RowReader reader) {
        counts.stepCounts().forEach((entry, stepCount) -> {
            StepCount sum = stepCounts.merge(entry, stepCount, StepCount::plus);
            steps.put(entry, sum.toStep(reader::idOf));
        });
        notes.addAll(counts.notes());
    }

    /** The rows that the cascades changed, to which each adds its own. */
    public DistinctRows rows() {
        return rows;
    }

    /** Adds rows that were purged from the trash, and those that had to stay. */
    public void addTrash(EntityType type, List<Key> purged, List<Key> skipped, RowReader reader) {
        ChangeCounts.Entry entry = ChangeCounts.Entry.ofTrash(type);
        StepCount count = stepCounts.computeIfAbsent(entry, unused -> new StepCount(() -> "Trash of " + type, entry));
        count.changed.add(purged.size(), purged);
        count.heldBack.add(skipped.size(), skipped);
        steps.put(entry, count.toStep(reader::idOf));
        rows.addAll(type, purged);
    }

    @Override
    public long count(Class<?> type) {
        return rows.count(type);
    }

    @Override
    public List<Step> steps() {
        return List.copyOf(steps.values());
    }

    /** One line for each step, and for each thing left undone. */
    public List<String> lines() {
        return Stream.concat(stepCounts.values().stream().map(StepCount::toString), notes.stream())
                .toList();
    }

    @Override
    public String toString() {
        return lines().isEmpty() ? "No other row changed" : String.join("\n", lines());
    }
}

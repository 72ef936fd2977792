package io.github.deepsync.internal.engine;

import io.github.deepsync.SyncReport;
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

    /** Adds what a cascade did. */
    void add(ChangeCounts counts, WrittenRows written, RowReader reader) {
        counts.stepCounts().forEach((entry, stepCount) -> {
            StepCount sum = stepCounts.merge(entry, stepCount, StepCount::plus);
            steps.put(entry, sum.toStep(reader::idOf));
        });
        notes.addAll(counts.notes());
        written.swept().forEach(rows::addUnknown);
        written.changed().forEach(rows::addAll);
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

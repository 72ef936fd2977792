package io.github.deepsync.internal.verify;

import io.github.deepsync.DriftReport;
import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.report.CountedKeys;
import io.github.deepsync.internal.report.DistinctRows;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a verification found. */
public final class Findings implements DriftReport {
    private final DistinctRows drifted = new DistinctRows();
    private final DistinctRows different = new DistinctRows();
    private final Map<Finding, CountedKeys> samples = new LinkedHashMap<>();

    public void drift(String subject, PropertyChannel kept, List<Key> keys) {
        drifted.addAll(kept.type(), keys);
        note(
                new Finding(
                        "Drift",
                        subject,
                        kept instanceof ComputedChannel ? "hold a wrong computed value" : "hold a wrong roll-up"),
                keys);
    }

    public void difference(String subject, String what, EntityType type, List<Key> keys) {
        different.addAll(type, keys);
        note(new Finding("Difference", subject, what), keys);
    }

    @Override
    public boolean isClean() {
        return drifted.count(Object.class) == 0;
    }

    @Override
    public long count(Class<?> type) {
        return drifted.count(type);
    }

    @Override
    public long differences(Class<?> type) {
        return different.count(type);
    }

    @Override
    public String toString() {
        List<String> lines = new ArrayList<>();
        if (isClean()) {
            lines.add(samples.isEmpty() ? "No drift and no differences" : "No drift");
        }
        samples.forEach((finding, rows) -> lines.add(
                finding.kind() + " on " + finding.subject() + ": " + rows.count() + " " + finding.what() + rows.ids()));
        return String.join("\n", lines);
    }

    private void note(Finding finding, List<Key> keys) {
        if (!keys.isEmpty()) {
            samples.computeIfAbsent(finding, unused -> new CountedKeys())
                    .add(keys.size(), keys.stream().sorted().toList());
        }
    }

    private record Finding(String kind, String subject, String what) {}
}

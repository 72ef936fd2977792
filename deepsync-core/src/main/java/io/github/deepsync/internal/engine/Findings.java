package io.github.deepsync.internal.engine;

import io.github.deepsync.DriftReport;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import java.util.ArrayList;
import java.util.List;

/** What a verification found. */
public final class Findings implements DriftReport {

    private final KeySets<EntityType> drifted = new KeySets<>();
    private final KeySets<EntityType> different = new KeySets<>();
    private final KeySets<Finding> byFinding = new KeySets<>();

    void drift(String subject, EntityType type, List<Key> keys) {
        drifted.addAll(type, keys);
        byFinding.addAll(new Finding("Drift", subject, "hold a wrong roll-up"), keys);
    }

    void difference(String subject, String what, EntityType type, List<Key> keys) {
        different.addAll(type, keys);
        byFinding.addAll(new Finding("Difference", subject, what), keys);
    }

    @Override
    public boolean isClean() {
        return drifted.isEmpty();
    }

    @Override
    public long count(Class<?> type) {
        return count(drifted, type);
    }

    @Override
    public long differences(Class<?> type) {
        return count(different, type);
    }

    @Override
    public String toString() {
        List<String> lines = new ArrayList<>();
        if (isClean()) {
            lines.add(different.isEmpty() ? "No drift and no differences" : "No drift");
        }
        byFinding.forEach((finding, keys) -> lines.add(
                finding.kind() + " on " + finding.subject() + ": " + keys.size() + " " + finding.what() + " " + Ids.of(keys)));
        return String.join("\n", lines);
    }

    private static long count(KeySets<EntityType> rows, Class<?> type) {
        return rows.groups().stream()
                .filter(found -> type.isAssignableFrom(found.javaType()))
                .mapToLong(found -> rows.get(found).size())
                .sum();
    }

    private record Finding(String kind, String subject, String what) {}
}

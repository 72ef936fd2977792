package io.github.deepsync.internal.report;

import io.github.deepsync.SyncReport;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.keys.Key;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The running total of one kind of change over one route. */
final class StepCount {

    private final Supplier<String> edge;
    private final ChangeCounts.Entry entry;
    final CountedKeys changed = new CountedKeys();
    final CountedKeys heldBack = new CountedKeys();

    /** The booleans and enum constants that were written. Other values may be personal, and are never shown. */
    private final Set<String> values = new TreeSet<>();

    StepCount(Supplier<String> edge, ChangeCounts.Entry entry) {
        this.edge = edge;
        this.entry = entry;
    }

    void addValue(@Nullable Object value) {
        if (value instanceof Boolean) {
            values.add(value.toString());
        } else if (value instanceof Enum<?> constant) {
            values.add(constant.name());
        }
    }

    StepCount plus(StepCount other) {
        StepCount sum = new StepCount(edge, entry);
        for (StepCount part : List.of(this, other)) {
            sum.changed.add(part.changed);
            sum.heldBack.add(part.heldBack);
            sum.values.addAll(part.values);
        }
        return sum;
    }

    SyncReport.Step toStep(BiFunction<EntityType, Key, Object> ids) {
        EntityType type = entry.route().to();
        Property property = entry.property();
        return new SyncReport.Step(
                edge.get(),
                entry.kind(),
                type.javaType(),
                property == null ? null : property.path(),
                changed.count(),
                heldBack.count(),
                changed.keys().stream().map(key -> ids.apply(type, key)).toList(),
                heldBack.keys().stream().map(key -> ids.apply(type, key)).toList());
    }

    @Override
    public String toString() {
        StringBuilder line = new StringBuilder(edge.get())
                .append(": ")
                .append(changed.count())
                .append(' ');
        line.append(entry.kind().name().toLowerCase(Locale.ROOT).replace('_', ' '));
        Property property = entry.property();
        if (property != null) {
            line.append(" (").append(property.path());
            line.append(values.isEmpty() ? "" : " = " + String.join(" or ", values))
                    .append(')');
        }
        line.append(changed.ids());
        if (heldBack.count() > 0) {
            line.append(", ").append(heldBack.count()).append(" held back").append(heldBack.ids());
        }
        return line.toString();
    }
}

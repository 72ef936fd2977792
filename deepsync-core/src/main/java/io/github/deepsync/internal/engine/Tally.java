package io.github.deepsync.internal.engine;

import io.github.deepsync.SyncReport;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The running total of one kind of change over one route. */
final class Tally {

    private final String edge;
    private final Journal.Entry entry;
    private final List<Key> changedKeys = new ArrayList<>();
    private final List<Key> heldBackKeys = new ArrayList<>();

    /** The booleans and enum constants that were written. Other values may be personal, and are never shown. */
    private final Set<String> values = new TreeSet<>();

    private long changed;
    private long heldBack;

    Tally(String edge, Journal.Entry entry) {
        this.edge = edge;
        this.entry = entry;
    }

    void addChanged(long rows, Collection<Key> keys) {
        changed += rows;
        keys.stream().limit(Ids.SHOWN - changedKeys.size()).forEach(changedKeys::add);
    }

    void addHeldBack(long rows, Collection<Key> keys) {
        heldBack += rows;
        keys.stream().limit(Ids.SHOWN - heldBackKeys.size()).forEach(heldBackKeys::add);
    }

    void addValue(@Nullable Object value) {
        if (value instanceof Boolean) {
            values.add(value.toString());
        } else if (value instanceof Enum<?> constant) {
            values.add(constant.name());
        }
    }

    Tally plus(Tally other) {
        Tally sum = new Tally(edge, entry);
        for (Tally part : List.of(this, other)) {
            sum.addChanged(part.changed, part.changedKeys);
            sum.addHeldBack(part.heldBack, part.heldBackKeys);
            sum.values.addAll(part.values);
        }
        return sum;
    }

    SyncReport.Step toStep(BiFunction<EntityType, Key, Object> ids) {
        EntityType type = entry.route().to();
        Property property = entry.property();
        return new SyncReport.Step(
                edge,
                entry.kind(),
                type.javaType(),
                property == null ? null : property.path(),
                changed,
                heldBack,
                changedKeys.stream().map(key -> ids.apply(type, key)).toList(),
                heldBackKeys.stream().map(key -> ids.apply(type, key)).toList());
    }

    @Override
    public String toString() {
        StringBuilder line = new StringBuilder(edge).append(": ").append(changed).append(' ');
        line.append(entry.kind().name().toLowerCase(Locale.ROOT).replace('_', ' '));
        Property property = entry.property();
        if (property != null) {
            line.append(" (").append(property.path());
            line.append(values.isEmpty() ? "" : " = " + String.join(" or ", values)).append(')');
        }
        if (!changedKeys.isEmpty()) {
            line.append(' ').append(Ids.format(changedKeys, changed));
        }
        if (heldBack > 0) {
            line.append(", ").append(heldBack).append(" held back ").append(Ids.format(heldBackKeys, heldBack));
        }
        return line.toString();
    }
}

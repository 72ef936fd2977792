package io.github.deepsync.internal.report;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** Counts rows, each once. Reports may cover whole tables, so whole-number keys take one bit each. */
public final class DistinctRows {
    private final Map<EntityType, Long> counts = new HashMap<>();

    /** For each run of 64 numbers, a bit for each that has been seen. */
    private final Map<EntityType, Map<Long, Long>> numbers = new HashMap<>();

    private final GroupedKeys<EntityType> others = new GroupedKeys<>();

    public void addAll(EntityType type, Collection<Key> keys) {
        addUnknown(type, keys.stream().filter(key -> add(type, key)).count());
    }

    /** Adds rows whose keys nobody has read. */
    public void addUnknown(EntityType type, long rows) {
        counts.merge(type, rows, Long::sum);
    }

    /** The rows of a type and its subtypes. */
    public long count(Class<?> type) {
        return counts.entrySet().stream()
                .filter(counted -> type.isAssignableFrom(counted.getKey().javaType()))
                .mapToLong(Map.Entry::getValue)
                .sum();
    }

    private boolean add(EntityType type, Key key) {
        if (!(key.value() instanceof Long || key.value() instanceof Integer)) {
            return others.add(type, key);
        }
        long number = ((Number) key.value()).longValue();
        long bit = 1L << (number & 63);
        Map<Long, Long> runs = numbers.computeIfAbsent(type, unused -> new HashMap<>());
        long seen = runs.getOrDefault(number >> 6, 0L);
        runs.put(number >> 6, seen | bit);
        return (seen & bit) == 0;
    }
}

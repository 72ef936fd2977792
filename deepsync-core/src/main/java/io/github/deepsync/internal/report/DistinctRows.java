package io.github.deepsync.internal.report;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** Counts rows, each once. Reports may cover whole tables, so whole numbers that lie close together take one bit each. */
public final class DistinctRows {
    private final Map<EntityType, Long> counts = new HashMap<>();

    private final Map<EntityType, DenseNumbers> numbers = new HashMap<>();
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

    /** Notes a row without counting it, and returns whether it is new. */
    public boolean add(EntityType type, Key key) {
        if (!(key.value() instanceof Long || key.value() instanceof Integer)) {
            return others.add(type, key);
        }
        long number = ((Number) key.value()).longValue();
        DenseNumbers dense = numbers.computeIfAbsent(type, unused -> new DenseNumbers());
        return dense.takes(number) ? dense.add(number) : others.add(type, key);
    }

    /** For each run of 64 numbers, a bit for each that has been seen. */
    private static final class DenseNumbers {
        private static final int FEW_RUNS = 1_000;

        private final Map<Long, Long> runs = new HashMap<>();
        private long count;
        private boolean scattered;

        /** A run takes the room of five packed keys, so ids that lie far apart, as time-based ones do, start no further runs. */
        boolean takes(long number) {
            scattered |= runs.size() > FEW_RUNS + count / 5;
            return !scattered || runs.containsKey(number >> 6);
        }

        boolean add(long number) {
            long bit = 1L << (number & 63);
            long seen = runs.getOrDefault(number >> 6, 0L);
            runs.put(number >> 6, seen | bit);
            boolean isNew = (seen & bit) == 0;
            count += isNew ? 1 : 0;
            return isNew;
        }
    }
}

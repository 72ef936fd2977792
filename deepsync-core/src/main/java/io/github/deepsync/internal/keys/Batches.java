package io.github.deepsync.internal.keys;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Cuts lists into pieces. */
public final class Batches {

    private Batches() {}

    /** The items that are alike in some way, in the order in which they came. */
    public static <T, K> Map<K, List<T>> by(Collection<T> items, Function<T, K> likeness) {
        Map<K, List<T>> groups = new LinkedHashMap<>();
        items.forEach(item -> groups.computeIfAbsent(likeness.apply(item), unused -> new ArrayList<>())
                .add(item));
        return groups;
    }

    public static <T> List<List<T>> of(Collection<T> items, int size) {
        List<T> all = items instanceof List<T> list ? list : new ArrayList<>(items);
        List<List<T>> batches = new ArrayList<>();
        for (long start = 0; start < all.size(); start += size) {
            batches.add(all.subList((int) start, (int) Math.min(start + size, all.size())));
        }
        return batches;
    }
}

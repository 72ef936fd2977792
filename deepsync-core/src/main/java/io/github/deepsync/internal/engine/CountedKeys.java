package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.graph.Key;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** How many rows something applies to, and the first few of them. */
final class CountedKeys {
    private final List<Key> keys = new ArrayList<>();
    private long count;

    void add(long rows, Collection<Key> some) {
        count += rows;
        some.stream().limit(Ids.SHOWN - keys.size()).forEach(keys::add);
    }

    void add(CountedKeys other) {
        add(other.count, other.keys);
    }

    long count() {
        return count;
    }

    List<Key> keys() {
        return keys;
    }

    /** The ids after a space, or nothing if none is known. */
    String ids() {
        return keys.isEmpty() ? "" : " " + Ids.format(keys, count);
    }
}

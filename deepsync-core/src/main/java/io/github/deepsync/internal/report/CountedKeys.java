package io.github.deepsync.internal.report;

import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;

/** How many rows something applies to, and the first few of them. */
public final class CountedKeys {
    private final List<Key> keys = new ArrayList<>();
    private long count;

    public void add(long rows, Collection<Key> some) {
        count += rows;
        for (Iterator<Key> each = some.iterator(); each.hasNext() && keys.size() < IdFormat.SHOWN; ) {
            keys.add(each.next());
        }
    }

    public void add(CountedKeys other) {
        add(other.count, other.keys);
    }

    public long count() {
        return count;
    }

    public List<Key> keys() {
        return keys;
    }

    /** The ids after a space, or nothing if none is known. */
    public String ids() {
        return keys.isEmpty() ? "" : " " + IdFormat.format(keys, count);
    }
}

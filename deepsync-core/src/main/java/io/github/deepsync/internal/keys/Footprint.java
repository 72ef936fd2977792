package io.github.deepsync.internal.keys;

import java.util.Collection;
import java.util.List;
import java.util.UUID;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** About how many bytes keys and values take, with the slack of the arrays and tables that hold them. */
public final class Footprint {
    /** An entry of a {@code HashMap}, with its slot. */
    public static final int MAP_ENTRY = 48;

    /** A record of up to three fields, with its slot in a list. */
    public static final int RECORD = 30;

    private static final int HEADER = 16;
    private static final int HASH_SLOTS = 10;

    private Footprint() {}

    /** What a key adds to a {@link KeyList}, apart from {@link #unpacked}. UUIDs also need room to be sorted in. */
    public static int inList(Key key) {
        return key.value() instanceof UUID ? 26 : 10;
    }

    /** What a key adds to a {@link KeySet}, apart from {@link #unpacked}. */
    public static int inSet(Key key) {
        return inList(key) + HASH_SLOTS;
    }

    /** The objects of a key that cannot be packed. All the collections that have the key share them. */
    public static long unpacked(Key key) {
        return KeyList.packs(key) ? 0 : asObject(key);
    }

    /** A key outside the packed collections. */
    public static long asObject(Key key) {
        return HEADER + of(key.value());
    }

    public static long of(@Nullable Object value) {
        if (value == null || value instanceof Boolean || value instanceof Enum) {
            return 0;
        } else if (value instanceof String text) {
            return 3 * HEADER + (long) text.length() * (text.chars().allMatch(letter -> letter < 256) ? 1 : 2);
        } else if (value instanceof byte[] bytes) {
            return HEADER + (long) bytes.length;
        } else if (value instanceof List<?> parts) {
            return parts.isEmpty()
                    ? 0
                    : 3 * HEADER + parts.stream().mapToLong(Footprint::of).sum();
        }
        return value instanceof Long || value instanceof Integer ? 24 : 40;
    }

    /** The bytes of some keys, going by the first. */
    public static long ofAll(Collection<Key> keys, ToLongFunction<Key> each) {
        return keys.isEmpty()
                ? 0
                : keys.size() * each.applyAsLong(keys.iterator().next());
    }
}

package io.github.deepsync.internal.keys;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/**
 * The primary key of a row, as its columns hold it. A single value, or a list of them for a composite key.
 *
 * <p>Its order is the order in which rows are locked, so it is the same in every JVM.
 */
public record Key(Object value) implements Comparable<Key> {

    public static Key of(List<Object> parts) {
        return new Key(
                parts.size() == 1
                        ? normalize(parts.get(0))
                        : parts.stream().map(Key::normalize).toList());
    }

    /** The value of one key column. */
    public Object part(int index) {
        return value instanceof List<?> parts ? parts.get(index) : value;
    }

    @Override
    public int compareTo(Key other) {
        return compare(value, other.value);
    }

    @Override
    public String toString() {
        return value.toString();
    }

    /** The database may return 7.00 for the id 7. */
    private static Object normalize(Object part) {
        if (part instanceof BigDecimal number) {
            BigDecimal stripped = number.stripTrailingZeros();
            return stripped.scale() < 0 ? stripped.setScale(0) : stripped;
        }
        return part;
    }

    @SuppressWarnings("unchecked")
    private static int compare(Object a, Object b) {
        if (a instanceof List<?> left && b instanceof List<?> right) {
            return Arrays.compare(left.toArray(), right.toArray(), Key::compare);
        }
        if (a instanceof UUID left && b instanceof UUID right) {
            // Databases order UUIDs as unsigned bytes, and UUID.compareTo does not.
            int high = Long.compareUnsigned(left.getMostSignificantBits(), right.getMostSignificantBits());
            return high != 0
                    ? high
                    : Long.compareUnsigned(left.getLeastSignificantBits(), right.getLeastSignificantBits());
        }
        return a instanceof Comparable<?> comparable
                ? ((Comparable<Object>) comparable).compareTo(b)
                : a.toString().compareTo(b.toString());
    }
}

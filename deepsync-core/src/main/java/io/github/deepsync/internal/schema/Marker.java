package io.github.deepsync.internal.schema;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * The column that says whether a row is soft-deleted. Its values are true, a time or a number of microseconds when it is,
 * and false, null or 0 when it is not; any converter, also that of {@code @SoftDelete}'s strategy, is the column's business.
 *
 * @param attribute null under {@code @SoftDelete}
 */
public record Marker(Column column, @Nullable Attribute attribute) {
    public static boolean supports(Class<?> type) {
        return type == Boolean.class || type == Long.class || Times.supports(type);
    }

    public static @Nullable Object liveValue(Class<?> type) {
        return type == Boolean.class ? (Object) false : type == Long.class ? (Object) 0L : null;
    }

    public static boolean meansLive(@Nullable Object value) {
        return value == null
                || (value instanceof Boolean flag && !flag)
                || (value instanceof Long micros && micros == 0);
    }

    /** Null if the value is that of a live row, or tells no time. */
    public static @Nullable Instant timeOf(@Nullable Object value) {
        if (value == null || value instanceof Boolean || meansLive(value)) {
            return null;
        }
        return value instanceof Long micros ? Instant.EPOCH.plus(micros, ChronoUnit.MICROS) : Times.toInstant(value);
    }

    public boolean isBoolean() {
        return column.javaType() == Boolean.class;
    }

    public Object deletedValue(Instant time) {
        if (column.javaType() == Long.class) {
            return time.getEpochSecond() * 1_000_000 + time.getNano() / 1_000;
        }
        return isBoolean() ? true : Times.fromInstant(time, column.javaType());
    }

    public @Nullable Object liveValue() {
        return liveValue(column.javaType());
    }
}

package io.github.deepsync.internal.schema;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The column that says whether a row is soft-deleted. Its values are true or a time when it is, and false or null when
 * it is not; any converter, also that of {@code @SoftDelete}'s strategy, is the column's business.
 *
 * @param attribute null under {@code @SoftDelete}
 */
public record Marker(Column column, @Nullable Attribute attribute) {

    public boolean isBoolean() {
        return column.javaType() == Boolean.class;
    }

    public Object deletedValue(Instant time) {
        return isBoolean() ? true : Times.fromInstant(time, column.javaType());
    }

    public @Nullable Object liveValue() {
        return isBoolean() ? false : null;
    }

    public static boolean meansLive(@Nullable Object value) {
        return value == null || value.equals(false);
    }
}

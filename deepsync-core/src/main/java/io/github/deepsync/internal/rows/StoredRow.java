package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.graph.Key;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the engine needs to know of a stored row.
 *
 * @param flagged whether {@code @DeletedByCascade} is set
 * @param deletedAt null unless it is deleted and its marker is a date or time
 * @param value that of the property that was asked for, if any
 */
public record StoredRow(
        Key key,
        boolean live,
        boolean flagged,
        @Nullable Instant deletedAt,
        @Nullable Object value) {

    public static List<Key> keys(Collection<StoredRow> rows) {
        return rows.stream().map(StoredRow::key).toList();
    }
}

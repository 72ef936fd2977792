package io.github.deepsync.internal.store;

import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the engine needs to know of a stored row.
 *
 * @param flagged whether {@code @DeletedByCascade} is set
 * @param deletedAt null unless it is deleted and its marker is a date or time
 * @param values those of the properties that were asked for
 */
public record StoredRow(
        Key key, boolean live, boolean flagged, @Nullable Instant deletedAt, List<@Nullable Object> values) {
    public static List<Key> keys(Collection<StoredRow> rows) {
        return rows instanceof StoredRowList compact ? compact.keys() : Lists.map(rows, StoredRow::key);
    }

    /** The value of the first property that was asked for, if any was. */
    public @Nullable Object value() {
        return values.isEmpty() ? null : values.get(0);
    }

    /** The row as if one of those properties alone had been asked for. */
    public StoredRow with(int property) {
        return values.size() == 1
                ? this
                : new StoredRow(key, live, flagged, deletedAt, Collections.singletonList(values.get(property)));
    }

    /** The row as if only some of the properties that it was read with had been asked for. */
    public StoredRow with(List<Property> wanted, List<Property> read) {
        if (wanted.equals(read)) {
            return this;
        }
        List<@Nullable Object> some = new ArrayList<>(wanted.size());
        wanted.forEach(property -> some.add(values.get(read.indexOf(property))));
        return new StoredRow(key, live, flagged, deletedAt, some);
    }

    /** About how much of the heap it takes. */
    public long bytes() {
        return Footprint.RECORD + Footprint.asObject(key) + Footprint.of(deletedAt) + Footprint.of(values);
    }
}

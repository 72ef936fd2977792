package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns that make a {@link StoredRow}, and how to read them. */
final class RowShape {

    private final Alias alias;

    private final @Nullable Column marker;
    private final @Nullable Column flag;
    private final @Nullable Column value;

    private @Nullable Instant lastTime;

    RowShape(Alias alias, @Nullable Property property) {
        MappedEntity entity = alias.entity();

        this.alias = alias;

        this.marker = entity.marker() == null ? null : entity.marker().column();
        this.flag = entity.flag() == null ? null : entity.flag().column();
        this.value = property == null ? null : entity.attribute(property).requireColumn();
    }

    List<String> columns() {
        return Select.columns(
                alias.key(),
                Stream.of(marker, flag, value)
                        .filter(Objects::nonNull)
                        .map(alias::read)
                        .toList());
    }

    StoredRow read(Cursor row) throws SQLException {
        Key key = row.key(alias.entity());
        Object mark = marker == null ? null : row.value(marker);
        boolean flagged = flag != null && Objects.equals(row.value(flag), true);
        Object held = value == null ? null : row.value(value);

        return new StoredRow(key, Marker.meansLive(mark), flagged, shared(Marker.timeOf(mark)), held);
    }

    /** The rows that one cascade deleted have one time, and there may be a million of them. */
    private @Nullable Instant shared(@Nullable Instant time) {
        if (lastTime == null || !lastTime.equals(time)) {
            lastTime = time;
        }
        return lastTime;
    }
}

package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.store.StoredRow;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns that make a {@link StoredRow}, and how to read them. */
public final class RowShape {

    private final Alias alias;

    private final @Nullable Column marker;
    private final @Nullable Column flag;
    private final List<Column> values;

    public RowShape(Alias alias, List<Property> properties) {
        MappedEntity entity = alias.entity();

        this.alias = alias;

        this.marker = entity.marker() == null ? null : entity.marker().column();
        this.flag = entity.flag() == null ? null : entity.flag().column();
        this.values =
                Lists.map(properties, property -> entity.attribute(property).requireColumn());
    }

    public List<String> columns() {
        return Select.columns(
                alias.key(),
                Stream.concat(Stream.of(marker, flag), values.stream())
                        .filter(Objects::nonNull)
                        .map(alias::read)
                        .toList());
    }

    public StoredRow read(Cursor row) throws SQLException {
        Key key = row.key(alias.entity());
        Object mark = marker == null ? null : row.value(marker);
        boolean flagged = flag != null && Objects.equals(row.value(flag), true);
        List<@Nullable Object> held = values.isEmpty() ? List.of() : new ArrayList<>(values.size());
        for (Column value : values) {
            held.add(row.value(value));
        }

        return new StoredRow(key, Marker.meansLive(mark), flagged, Marker.timeOf(mark), held);
    }
}

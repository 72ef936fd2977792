package io.github.deepsync.internal.session;

import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.sql.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A change to one column of some rows, and to the attribute that shows it.
 *
 * @param attribute null if no attribute does
 */
record Edit(Write write, @Nullable Attribute attribute, Function<Key, @Nullable Object> value) {

    static Edit fixed(Attribute attribute, @Nullable Object value) {
        return fixed(attribute.requireColumn(), attribute, value);
    }

    static Edit fixed(Column column, @Nullable Attribute attribute, @Nullable Object value) {
        return new Edit(Write.Fixed.of(column, value), attribute, key -> value);
    }

    static Edit perRow(Column column, @Nullable Attribute attribute, Function<Key, @Nullable Object> value) {
        return new Edit(new Write.PerRow(column, value), attribute, value);
    }

    /** A row's marker, its flag and who deleted it. */
    static List<Edit> ofMarker(MappedEntity entity, Edit marker, boolean flag, Supplier<@Nullable Object> auditor) {
        List<Edit> edits = new ArrayList<>(List.of(marker));
        if (entity.flag() != null) {
            edits.add(fixed(entity.flag(), flag));
        }
        if (entity.deletedBy() != null) {
            edits.add(Stamps.ofAuthor(entity.type(), entity.deletedBy(), auditor.get()));
        }
        return edits;
    }

    static List<Edit> ofRestore(MappedEntity entity) {
        Marker marker = entity.requireMarker();
        return ofMarker(entity, fixed(marker.column(), marker.attribute(), marker.liveValue()), false, () -> null);
    }

    static ValueOutOfRangeException nullForPrimitive(Property property) {
        return new ValueOutOfRangeException(property + " is of a primitive type, and cannot take the null that its"
                + " sources hold. Give it the wrapper type, or keep its sources from being null.");
    }

    /** A change whose outcome is not known beforehand, or that no attribute shows. */
    static Edit unseen(Write write) {
        return new Edit(write, null, key -> null);
    }

    static List<Write> writes(List<Edit> edits) {
        return edits.stream().map(Edit::write).toList();
    }
}

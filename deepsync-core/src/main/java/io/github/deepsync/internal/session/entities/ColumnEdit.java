package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.sql.writes.ColumnWrite;
import io.github.deepsync.internal.store.RowValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A change to one column of some rows, and to the attribute that shows it.
 *
 * @param attribute null if no attribute does
 */
public record ColumnEdit(ColumnWrite write, @Nullable Attribute attribute, RowValue value) {
    public static ColumnEdit of(Column column, @Nullable Attribute attribute, RowValue value) {
        return new ColumnEdit(ColumnWrite.of(column, value), attribute, value);
    }

    public static ColumnEdit fixed(Attribute attribute, @Nullable Object value) {
        return of(attribute.requireColumn(), attribute, new RowValue.Same(value));
    }

    /** A change whose outcome is not known beforehand, or that no attribute shows. */
    public static ColumnEdit unshown(ColumnWrite write) {
        return new ColumnEdit(write, null, new RowValue.Same(null));
    }

    public static List<ColumnWrite> writes(List<ColumnEdit> edits) {
        return Lists.map(edits, ColumnEdit::write);
    }
}

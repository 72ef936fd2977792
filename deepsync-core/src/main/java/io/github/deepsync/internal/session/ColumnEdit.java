package io.github.deepsync.internal.session;

import io.github.deepsync.internal.rows.RowValue;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.sql.Write;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A change to one column of some rows, and to the attribute that shows it.
 *
 * @param attribute null if no attribute does
 */
record ColumnEdit(Write write, @Nullable Attribute attribute, RowValue value) {
    static ColumnEdit of(Column column, @Nullable Attribute attribute, RowValue value) {
        return new ColumnEdit(Write.of(column, value), attribute, value);
    }

    static ColumnEdit fixed(Attribute attribute, @Nullable Object value) {
        return of(attribute.requireColumn(), attribute, new RowValue.Same(value));
    }

    /** A change whose outcome is not known beforehand, or that no attribute shows. */
    static ColumnEdit unshown(Write write) {
        return new ColumnEdit(write, null, new RowValue.Same(null));
    }

    static List<Write> writes(List<ColumnEdit> edits) {
        return edits.stream().map(ColumnEdit::write).toList();
    }
}

package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.sql.Write;
import java.util.List;
import java.util.function.Function;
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

    /** A change whose outcome is not known beforehand, or that no attribute shows. */
    static Edit unseen(Write write) {
        return new Edit(write, null, key -> null);
    }

    static List<Write> writes(List<Edit> edits) {
        return edits.stream().map(Edit::write).toList();
    }
}

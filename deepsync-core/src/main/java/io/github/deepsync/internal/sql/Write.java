package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.rows.RowValue;
import io.github.deepsync.internal.schema.Column;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What an update puts in one column. */
public sealed interface Write {

    Column column();

    static Write of(Column column, RowValue value) {
        return value instanceof RowValue.Same same ? Fixed.of(column, same.value()) : new PerRow(column, value::of);
    }

    /** The same in every row. */
    record Fixed(Column column, Sql expression) implements Write {

        public static Fixed of(Column column, @Nullable Object value) {
            return new Fixed(column, Sql.value(column, value));
        }
    }

    /** A value for each row. */
    record PerRow(Column column, Function<Key, @Nullable Object> value) implements Write {}
}

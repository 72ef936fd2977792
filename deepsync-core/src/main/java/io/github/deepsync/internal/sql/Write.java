package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.schema.Column;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What an update puts in one column. */
public sealed interface Write {

    Column column();

    /** What one row gets, as a write for any number. */
    default Write asFor(Key key) {
        return this instanceof PerRow perRow ? Fixed.of(column(), perRow.value().apply(key)) : this;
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

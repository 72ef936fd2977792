package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.store.RowValue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What an update puts in one column. */
public sealed interface ColumnWrite {

    Column column();

    default Sql valueFor(Key row) {
        return this instanceof PerRow each ? Sql.value(column(), each.value().apply(row)) : ((Fixed) this).expression();
    }

    static ColumnWrite of(Column column, RowValue value) {
        return value instanceof RowValue.Same same ? Fixed.of(column, same.value()) : new PerRow(column, value::of);
    }

    /** The same in every row. */
    record Fixed(Column column, Sql expression) implements ColumnWrite {

        public static Fixed of(Column column, @Nullable Object value) {
            return new Fixed(column, Sql.value(column, value));
        }
    }

    /** A value for each row. */
    record PerRow(Column column, Function<Key, @Nullable Object> value) implements ColumnWrite {}
}

package io.github.deepsync.internal.store;

import io.github.deepsync.internal.keys.Key;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a write gives to each of its rows. */
public sealed interface RowValue {
    @Nullable
    Object of(Key key);

    /** The same value for every row. */
    record Same(@Nullable Object value) implements RowValue {
        @Override
        public @Nullable Object of(Key key) {
            return value;
        }
    }

    /** A value for each row. */
    record PerRow(Function<Key, @Nullable Object> values) implements RowValue {
        @Override
        public @Nullable Object of(Key key) {
            return values.apply(key);
        }
    }

    default RowValue map(UnaryOperator<@Nullable Object> conversion) {
        return this instanceof Same same
                ? new Same(conversion.apply(same.value))
                : new PerRow(key -> conversion.apply(of(key)));
    }
}

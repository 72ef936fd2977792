package io.github.deepsync.internal.rows;

import io.github.deepsync.Aggregate;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.graph.RollupChannel;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate over some rows, in a form that can be joined with that over others.
 *
 * @param count the rows, or the values that are not null
 * @param value their sum, or the least or greatest of them
 */
public record Subtotal(long count, @Nullable Object value) {
    public static final Subtotal NOTHING = new Subtotal(0, null);

    /** The aggregate over these rows and some others. */
    @SuppressWarnings("unchecked")
    public Subtotal plus(Subtotal other, RollupChannel rollup) {
        long rows = count + other.count;
        if (value == null || other.value == null) {
            return new Subtotal(rows, value == null ? other.value : value);
        }
        if (rollup.function() == Aggregate.MIN || rollup.function() == Aggregate.MAX) {
            boolean less = ((Comparable<Object>) value).compareTo(other.value) < 0;
            return new Subtotal(rows, less == (rollup.function() == Aggregate.MIN) ? value : other.value);
        }
        return new Subtotal(rows, exact(value, rollup).add(exact(other.value, rollup)));
    }

    /** A number that a roll-up has met, with null as zero. */
    public static BigDecimal exact(@Nullable Object number, RollupChannel rollup) {
        if (number == null) {
            return BigDecimal.ZERO;
        }
        try {
            return number instanceof BigDecimal decimal ? decimal : new BigDecimal(number.toString());
        } catch (NumberFormatException notFinite) {
            throw new ValueOutOfRangeException("The roll-up " + rollup.property()
                    + " met a value that is infinite or not a number. Correct that value, or leave it out with where.");
        }
    }
}

package io.github.deepsync.internal.aggregates;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * What the database reports of some rows, from which an {@link Aggregator} makes its result.
 *
 * @param count the rows, or the values that are not null
 * @param value what the aggregator's SQL function gave. A sum is a {@link BigDecimal}.
 */
public record Subtotal(long count, @Nullable Object value) {
    public static final Subtotal NOTHING = new Subtotal(0, null);

    /**
     * A number without any loss, and null as zero.
     *
     * @throws NumberFormatException if it is infinite, or not a number
     */
    public static BigDecimal exact(@Nullable Object number) {
        return number == null
                ? BigDecimal.ZERO
                : number instanceof BigDecimal decimal ? decimal : new BigDecimal(number.toString());
    }

    BigDecimal sum() {
        return exact(value);
    }

    Subtotal plus(Subtotal other) {
        return new Subtotal(count + other.count, sum().add(other.sum()));
    }
}

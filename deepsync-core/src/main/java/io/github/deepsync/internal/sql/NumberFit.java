package io.github.deepsync.internal.sql;

import io.github.deepsync.Aggregate;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.graph.RollupChannel;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes a roll-up's value from an exact number, and refuses one that would be wrapped or rounded in silence. */
final class NumberFit {

    /** An average in a column with no scale of its own is rounded to this many decimals. */
    private static final int DEFAULT_SCALE = 16;

    private static final Map<Class<?>, Long> GREATEST = Map.of(
            Byte.class,
            (long) Byte.MAX_VALUE,
            Short.class,
            (long) Short.MAX_VALUE,
            Integer.class,
            (long) Integer.MAX_VALUE,
            Long.class,
            Long.MAX_VALUE);

    /**
     * The size of a decimal column.
     *
     * @param precision 0 if it is unlimited
     */
    record Size(int precision, int scale) {}

    private NumberFit() {}

    static Object fit(RollupChannel rollup, BigDecimal number, Class<?> type, @Nullable Size size) {
        try {
            if (type == BigDecimal.class) {
                return decimal(number, size, rollup.function() == Aggregate.AVG);
            } else if (type == Long.class) {
                return number.longValueExact();
            } else if (type == Integer.class) {
                return number.intValueExact();
            } else if (type == Short.class) {
                return number.shortValueExact();
            } else if (type == Byte.class) {
                return number.byteValueExact();
            } else if (type == BigInteger.class) {
                return decimal(number, size, false).toBigIntegerExact();
            }
            Number inexact = type == Float.class ? (Number) number.floatValue() : (Number) number.doubleValue();
            if (Double.isInfinite(inexact.doubleValue())) {
                throw new ArithmeticException("Overflow");
            }
            return inexact;
        } catch (ArithmeticException tooLarge) {
            throw tooLarge(rollup, type, size);
        }
    }

    static ValueOutOfRangeException tooLarge(RollupChannel rollup, Class<?> type, @Nullable Size size) {
        return new ValueOutOfRangeException("The " + rollup.function() + " for " + rollup.property()
                + " does not fit its " + type.getSimpleName()
                + (size == null ? "" : " column of precision " + size.precision() + " and scale " + size.scale())
                + ". Give the property and its column a wider type.");
    }

    /** The SQL that follows a number to say that a type of limited range can hold it. */
    static Optional<String> range(Class<?> type) {
        return Optional.ofNullable(GREATEST.get(type))
                .map(greatest -> " between " + (-greatest - 1) + " and " + greatest);
    }

    private static BigDecimal decimal(BigDecimal number, @Nullable Size size, boolean round) {
        if (size == null || size.precision() == 0) {
            return round ? number.setScale(DEFAULT_SCALE, RoundingMode.HALF_UP) : number;
        }
        BigDecimal scaled = number.setScale(size.scale(), round ? RoundingMode.HALF_UP : RoundingMode.UNNECESSARY);
        if (scaled.precision() > size.precision()) {
            throw new ArithmeticException("Overflow");
        }
        return scaled;
    }
}

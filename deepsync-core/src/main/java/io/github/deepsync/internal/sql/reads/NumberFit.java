package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.schema.Numbers;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.hibernate.JDBCException;
import org.jspecify.annotations.Nullable;

/** Makes a kept value from an exact number, and refuses one that would be wrapped or rounded in silence. */
public final class NumberFit {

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

    private NumberFit() {}

    /**
     * The value as the property will hold it when it is loaded again.
     *
     * @param real null if what the column holds is not the number itself
     */
    static Object fit(PropertyChannel channel, BigDecimal number, Class<?> type, @Nullable RealColumn real) {
        boolean round = channel.isRounded() || Numbers.isFloating(type);
        try {
            BigDecimal stored = real == null ? number : inColumn(number, real, round);
            if (type == BigDecimal.class) {
                return round && (real == null || !real.hasFixedScale()) && stored.scale() > DEFAULT_SCALE
                        ? stored.setScale(DEFAULT_SCALE, RoundingMode.HALF_UP)
                        : stored;
            }
            return Numbers.isFloating(type)
                    ? finite((Number) Numbers.fromDecimal(stored, type))
                    : Numbers.fromDecimal(stored, type);
        } catch (ArithmeticException tooLarge) {
            throw tooLarge(channel, type, real);
        }
    }

    public static ValueOutOfRangeException tooLarge(PropertyChannel channel, Class<?> type, @Nullable RealColumn real) {
        String column = real == null
                ? ""
                : real.isDecimal()
                        ? " column of precision " + real.precision() + " and scale " + real.scale()
                        : " in a column of type " + real.typeName();
        return new ValueOutOfRangeException("The " + channel.describeValue() + " for " + channel.property()
                + " does not fit its " + type.getSimpleName() + column
                + ". Give the property and its column a wider type, with decimals if the result has any.");
    }

    /** Whether a statement has failed because a number was out of range. H2 calls a decimal too long. */
    public static boolean isOverflow(JDBCException failure) {
        return Objects.equals(failure.getSQLState(), "22003") || Objects.equals(failure.getSQLState(), "22001");
    }

    /** The SQL that follows a number to say that a type of limited range can hold it. */
    public static Optional<String> range(Class<?> type) {
        return Optional.ofNullable(GREATEST.get(type))
                .map(greatest -> " between " + (-greatest - 1) + " and " + greatest);
    }

    private static BigDecimal inColumn(BigDecimal number, RealColumn real, boolean round) {
        if (real.isFloat() || real.isDouble()) {
            BigDecimal nearest =
                    new BigDecimal(finite(real.isFloat() ? (Number) number.floatValue() : (Number) number.doubleValue())
                            .toString());
            require(round || nearest.compareTo(number) == 0);
            return round ? nearest : number;
        }
        if (!real.hasFixedScale()) {
            return number;
        }
        BigDecimal scaled = number.setScale(real.scale(), round ? RoundingMode.HALF_UP : RoundingMode.UNNECESSARY);
        require(
                real.wholeBits() == 0
                        ? scaled.precision() <= real.precision()
                        : scaled.toBigInteger().bitLength() <= real.wholeBits() - (real.isUnsigned() ? 0 : 1));
        require(!real.isUnsigned() || scaled.signum() >= 0);
        return scaled;
    }

    private static Number finite(Number number) {
        require(!Double.isInfinite(number.doubleValue()));
        return number;
    }

    private static void require(boolean fits) {
        if (!fits) {
            throw new ArithmeticException("Overflow");
        }
    }
}

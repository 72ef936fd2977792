package io.github.deepsync.internal.schema;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** The Java types of numbers that a roll-up can hold. */
public final class Numbers {
    private static final Map<Class<?>, Function<BigDecimal, Object>> FROM_DECIMAL = Map.of(
            Byte.class,
            BigDecimal::byteValueExact,
            Short.class,
            BigDecimal::shortValueExact,
            Integer.class,
            BigDecimal::intValueExact,
            Long.class,
            BigDecimal::longValueExact,
            BigInteger.class,
            BigDecimal::toBigIntegerExact,
            Float.class,
            BigDecimal::floatValue,
            Double.class,
            BigDecimal::doubleValue,
            BigDecimal.class,
            number -> number);

    private Numbers() {}

    public static boolean supports(Class<?> type) {
        return FROM_DECIMAL.containsKey(type);
    }

    public static boolean isFloating(Class<?> type) {
        return type == Float.class || type == Double.class;
    }

    public static boolean isWhole(Class<?> type) {
        return supports(type) && !isFloating(type) && type != BigDecimal.class;
    }

    /** Only floating point is rounded. A whole type that cannot hold the number throws an {@link ArithmeticException}. */
    public static Object fromDecimal(BigDecimal number, Class<?> type) {
        return Objects.requireNonNull(FROM_DECIMAL.get(type)).apply(number);
    }
}

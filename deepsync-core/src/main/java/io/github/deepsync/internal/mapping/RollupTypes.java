package io.github.deepsync.internal.mapping;

import io.github.deepsync.Aggregate;
import io.github.deepsync.internal.aggregates.Aggregator;
import io.github.deepsync.internal.mapping.boot.Unsupported;
import io.github.deepsync.internal.schema.Numbers;
import io.github.deepsync.internal.schema.Times;
import java.time.LocalTime;

/** Which Java types can hold which aggregates. */
final class RollupTypes {

    private RollupTypes() {}

    /** Whether the database and Java add and order its values alike. */
    static boolean isExact(Class<?> type) {
        return type != String.class && !Numbers.isFloating(type);
    }

    static void check(Aggregate function, Class<?> operand, Class<?> result, String of) {
        boolean extreme = Aggregator.of(function).operand() == Aggregator.Operand.ORDERED;
        if (!extreme || !(operand == String.class || Times.supports(operand) || operand == LocalTime.class)) {
            checkNumber(function, operand, result, of);
        } else if (operand != result) {
            throw new Unsupported(
                    "the " + function + " of " + of + " is a " + operand.getSimpleName() + ", not a "
                            + result.getSimpleName(),
                    "Give both the same type");
        }
    }

    static void checkNumber(Aggregate function, Class<?> operand, Class<?> result, String of) {
        requireFits(operand, result, "the " + function + " of " + of);
        if (Aggregator.of(function).isRounded() && Numbers.isWhole(result)) {
            throw new Unsupported(
                    "an average has decimals, which a " + result.getSimpleName() + " would lose",
                    "Use BigDecimal or Double");
        }
    }

    /** Whole numbers fit any number, and what has decimals needs decimals. Money does not go into a float. */
    static void requireFits(Class<?> operand, Class<?> result, String what) {
        if (!Numbers.supports(operand) || !Numbers.supports(result)) {
            throw new Unsupported(
                    what + " needs numbers, not a " + (Numbers.supports(operand) ? result : operand).getSimpleName(),
                    "Use a numeric type");
        }
        if (!Numbers.isWhole(operand) && Numbers.isWhole(result)) {
            throw new Unsupported(
                    what + " is a " + operand.getSimpleName() + ", whose decimals a " + result.getSimpleName()
                            + " would lose",
                    "Make the roll-up a " + operand.getSimpleName());
        }
    }
}

package io.github.deepsync.internal.aggregates;

import io.github.deepsync.Aggregate;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** All that DeepSync knows of one {@link Aggregate}. The defaults are those of a function that no fast path supports. */
public interface Aggregator {
    /** What a function takes from each row. */
    enum Operand {
        /** Anything, or nothing but the row. */
        COUNTED,
        /** A number, which is added up. */
        ADDED,
        /** A number, a text or a time, which is compared. */
        ORDERED,

        /** Any value, of the one row that an order puts first. */
        PICKED
    }

    static Aggregator of(Aggregate function) {
        return switch (function) {
            case COUNT -> new Count();
            case SUM -> new Sum();
            case AVG -> new Average();
            case MIN -> new Extreme(false);
            case MAX -> new Extreme(true);
            case FIRST -> new Pick(false);
            case LAST -> new Pick(true);
        };
    }

    Operand operand();

    /** The function that gives the {@linkplain Subtotal#value value of a subtotal}. For a picked row, the direction of the order. */
    String sqlFunction();

    /** The result over all of a parent's children, before it is fitted to the property. */
    @Nullable
    Object result(Subtotal subtotal);

    /** The subtotal of two sets of rows together. */
    Subtotal merge(Subtotal first, Subtotal second);

    /** Whether it is a total: zero over no rows where the others are null, and stored just as the database works it out. */
    default boolean isTotal() {
        return false;
    }

    /** Whether the result is a quotient, which is rounded to fit. Any other that does not fit is an error. */
    default boolean isRounded() {
        return false;
    }

    /** Whether {@link #afterDelta} can ever tell the result, for a roll-up with or without {@code plus}. */
    default boolean supportsDeltas(boolean hasAddend) {
        return false;
    }

    /** The parent's new value, or nothing if only a recount can tell. */
    default Optional<Object> afterDelta(Delta delta) {
        return Optional.empty();
    }
}

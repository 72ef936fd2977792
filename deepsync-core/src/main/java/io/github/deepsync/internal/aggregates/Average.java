package io.github.deepsync.internal.aggregates;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** {@code AVG}. DeepSync divides, since each database rounds an average in its own way. */
record Average() implements Aggregator {
    @Override
    public Operand operand() {
        return Operand.ADDED;
    }

    @Override
    public String sqlFunction() {
        return "sum";
    }

    @Override
    public @Nullable Object result(Subtotal subtotal) {
        return subtotal.count() == 0
                ? null
                : subtotal.sum().divide(BigDecimal.valueOf(subtotal.count()), 64, RoundingMode.HALF_UP);
    }

    @Override
    public Subtotal merge(Subtotal first, Subtotal second) {
        return first.plus(second);
    }

    @Override
    public boolean isRounded() {
        return true;
    }

    @Override
    public boolean supportsDeltas(boolean hasAddend) {
        return !hasAddend;
    }

    /** The stored average is rounded, so a new one can only be had from the parent's count and sum. */
    @Override
    public Optional<Object> afterDelta(Delta delta) {
        if (delta.countChange() == 0 && delta.sumChange().signum() == 0) {
            return Optional.of(delta.held());
        }
        return delta.parent()
                .storedSubtotal()
                .map(stored -> stored.plus(new Subtotal(delta.countChange(), delta.sumChange())))
                .filter(subtotal -> subtotal.count() > 0)
                .map(this::result)
                .flatMap(delta.parent()::fit);
    }
}

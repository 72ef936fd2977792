package io.github.deepsync.internal.aggregates;

import java.math.BigDecimal;
import java.util.Optional;

/** {@code COUNT}. */
record Count() implements Aggregator {
    @Override
    public Operand operand() {
        return Operand.COUNTED;
    }

    @Override
    public String sqlFunction() {
        return "count";
    }

    @Override
    public Object result(Subtotal subtotal) {
        return subtotal.count();
    }

    @Override
    public Subtotal merge(Subtotal first, Subtotal second) {
        return new Subtotal(first.count() + second.count(), null);
    }

    @Override
    public boolean isTotal() {
        return true;
    }

    @Override
    public boolean supportsDeltas(boolean hasAddend) {
        return true;
    }

    /** A count that was wrong already must not go on to be negative. */
    @Override
    public Optional<Object> afterDelta(Delta delta) {
        return delta.heldPlus(BigDecimal.valueOf(delta.countChange()))
                .filter(count ->
                        delta.parent().hasAddend() || Subtotal.exact(count).signum() >= 0);
    }
}

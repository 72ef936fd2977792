package io.github.deepsync.internal.aggregates;

import java.util.Optional;

/** {@code SUM}. */
record Sum() implements Aggregator {
    @Override
    public Operand operand() {
        return Operand.ADDED;
    }

    @Override
    public String sqlFunction() {
        return "sum";
    }

    @Override
    public Object result(Subtotal subtotal) {
        return subtotal.sum();
    }

    @Override
    public Subtotal merge(Subtotal first, Subtotal second) {
        return first.plus(second);
    }

    @Override
    public boolean isTotal() {
        return true;
    }

    @Override
    public boolean supportsDeltas(boolean hasAddend) {
        return true;
    }

    @Override
    public Optional<Object> afterDelta(Delta delta) {
        return delta.heldPlus(delta.sumChange());
    }
}

package io.github.deepsync.internal.aggregates;

import org.jspecify.annotations.Nullable;

/** {@code FIRST} or {@code LAST}. The database compares the rows, so one query must see all of a parent's. */
record Pick(boolean last) implements Aggregator {

    @Override
    public Operand operand() {
        return Operand.PICKED;
    }

    @Override
    public String sqlFunction() {
        return last ? "desc" : "asc";
    }

    @Override
    public @Nullable Object result(Subtotal subtotal) {
        return subtotal.value();
    }

    @Override
    public Subtotal merge(Subtotal first, Subtotal second) {
        if (first.count() > 0 && second.count() > 0) {
            throw new IllegalStateException("Only the database can tell which of two rows comes first");
        }
        return first.count() > 0 ? first : second;
    }
}

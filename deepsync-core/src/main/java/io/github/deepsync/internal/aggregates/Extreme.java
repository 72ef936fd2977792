package io.github.deepsync.internal.aggregates;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** {@code MIN} or {@code MAX}. */
record Extreme(boolean greatest) implements Aggregator {
    @Override
    public Operand operand() {
        return Operand.ORDERED;
    }

    @Override
    public String sqlFunction() {
        return greatest ? "max" : "min";
    }

    @Override
    public @Nullable Object result(Subtotal subtotal) {
        return subtotal.value();
    }

    @Override
    public Subtotal merge(Subtotal first, Subtotal second) {
        Object a = first.value();
        Object b = second.value();
        return new Subtotal(first.count() + second.count(), a == null || (b != null && exceeds(b, a)) ? b : a);
    }

    @Override
    public boolean supportsDeltas(boolean hasAddend) {
        return !hasAddend;
    }

    /** The other children matter only if a changed one may have held the extreme, and none reaches it now. */
    @Override
    public Optional<Object> afterDelta(Delta delta) {
        Optional<Object> gave = Optional.ofNullable(delta.before().value()).flatMap(delta.parent()::fit);
        Optional<Object> gives = Optional.ofNullable(delta.after().value()).flatMap(delta.parent()::fit);
        if (gives.filter(value -> reachesHeld(value, delta)).isPresent()) {
            return gives;
        }
        // A value that does not fit is an error only if it is the extreme.
        boolean unfit = gives.isEmpty() && delta.after().value() != null;
        return unfit || gave.filter(value -> reachesHeld(value, delta)).isPresent()
                ? Optional.empty()
                : Optional.of(delta.held());
    }

    private boolean reachesHeld(Object value, Delta delta) {
        return delta.parent().same(value, delta.held()) || !exceeds(delta.held(), value);
    }

    @SuppressWarnings("unchecked")
    private boolean exceeds(Object value, Object other) {
        int order = ((Comparable<Object>) value).compareTo(other);
        return greatest ? order > 0 : order < 0;
    }
}

package io.github.deepsync.internal.aggregates;

import java.math.BigDecimal;
import java.util.Optional;

/**
 * A change to some children of one parent.
 *
 * @param held the parent's value before the change
 * @param before what the changed children gave
 * @param after what they give now
 */
public record Delta(Object held, Subtotal before, Subtotal after, Parent parent) {
    /** What else can be learned of the parent without reading its other children. */
    public interface Parent {
        /** A result as the property would hold it, or nothing if it does not fit. */
        Optional<Object> fit(Object result);

        boolean same(Object a, Object b);

        /** Whether another attribute is added to the result. */
        boolean hasAddend();

        /** The count and the sum of the same values before the change, if other roll-ups of the parent hold them. */
        Optional<Subtotal> storedSubtotal();
    }

    long countChange() {
        return after.count() - before.count();
    }

    BigDecimal sumChange() {
        return after.sum().subtract(before.sum());
    }

    /** The held value plus a number. A column of floating point may not hold that exactly, and then errors would add up. */
    Optional<Object> heldPlus(BigDecimal change) {
        BigDecimal total = Subtotal.exact(held).add(change);
        return parent.fit(total).filter(value -> Subtotal.exact(value).compareTo(total) == 0);
    }
}

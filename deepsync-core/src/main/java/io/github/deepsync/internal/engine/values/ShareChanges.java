package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.keys.Key;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells how the changed rows and links of one {@link Baseline} have moved what they give to some locked parents. */
interface ShareChanges {
    /** What they gave to one parent and what they give now, each with a subtotal for each roll-up, or null for nothing. */
    record Shift(@Nullable List<Subtotal> before, @Nullable List<Subtotal> after) {}

    /** The shift for each of these parents that is too large to recount, and of which it is known. */
    Map<Key, Shift> under(List<Key> parents);
}

package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.graph.Property;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A change that one statement can make to all the rows that need it. */
public sealed interface Sweep {

    /** Gives a value to the live rows that hold another. */
    record Assign(Property property, @Nullable Object value) implements Sweep {}

    /** Deletes and flags the live rows. */
    record SoftDelete(Instant time) implements Sweep {}

    /** Restores the flagged rows. */
    record Restore() implements Sweep {}
}

package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.graph.Property;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A change that one statement can make to all the rows that need it. */
public sealed interface Sweep {

    /** The properties that it assigns. */
    default List<Value> values() {
        return List.of();
    }

    /** What a property is to hold. */
    record Value(Property property, @Nullable Object value) {}

    /** Gives values to the live rows that hold others. */
    record Assign(List<Value> values) implements Sweep {}

    /** Deletes and flags the live rows. */
    record SoftDelete(Instant time) implements Sweep {}

    /** Restores the flagged rows. */
    record Restore() implements Sweep {}
}

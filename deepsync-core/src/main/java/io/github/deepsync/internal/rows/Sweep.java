package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The same change to all the rows that need it, of those that hold a foreign key to some sources. */
public sealed interface Sweep {

    /** From the sources to the rows. */
    Route route();

    Collection<Key> sources();

    /** The properties that it assigns. */
    default List<Value> values() {
        return List.of();
    }

    default List<Property> properties() {
        return values().stream().map(Value::property).toList();
    }

    /** What a property is to hold. */
    record Value(Property property, @Nullable Object value) {}

    /** Gives values to the live rows that hold others. */
    record Assign(Route route, Collection<Key> sources, List<Value> values) implements Sweep {}

    /** Deletes and flags the live rows. */
    record SoftDelete(Route route, Collection<Key> sources, Instant time) implements Sweep {}

    /** Restores the flagged rows. */
    record Restore(Route route, Collection<Key> sources) implements Sweep {}
}

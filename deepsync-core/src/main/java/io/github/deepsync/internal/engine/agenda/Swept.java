package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.WriteResult;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** A write that gave the same values to all the live rows that some sources lead to. */
public record Swept(RowSet.ReachedFrom rows, Change change, WriteResult result) {
    /** The value that it gave to a property, provided that it was new to exactly these rows. */
    public RowValue.@Nullable Same newTo(Property property, Collection<Key> keys) {
        for (WriteResult.Part part : result.parts()) {
            if (property.equals(part.effect().property())
                    && part.keys().size() == keys.size()
                    && keys.containsAll(part.keys())
                    && part.effect().value() instanceof RowValue.Same same) {
                return same;
            }
        }
        return null;
    }
}

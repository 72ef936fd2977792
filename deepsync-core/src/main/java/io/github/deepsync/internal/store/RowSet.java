package io.github.deepsync.internal.store;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows that a write is for. */
public sealed interface RowSet {
    EntityType type();

    /**
     * Rows that are known by key, and are locked already.
     *
     * @param before the same rows as they are stored, with the properties that the change assigns. It may be empty for a change
     *     that {@link Need#OLD_VALUES} does not apply to.
     * @param foundBy if not null, it finds exactly these rows, which may take fewer statements than their keys
     */
    record Keys(
            EntityType type,
            List<Key> keys,
            List<StoredRow> before,
            @Nullable ReachedFrom foundBy) implements RowSet {
        public static Keys of(EntityType type, Collection<Key> keys) {
            return new Keys(type, keys instanceof List<Key> list ? list : KeyList.sorted(keys), List.of(), null);
        }

        public static Keys of(EntityType type, List<StoredRow> rows, @Nullable ReachedFrom foundBy) {
            return new Keys(type, StoredRow.keys(rows), rows, foundBy);
        }

        public static Keys ofRows(EntityType type, List<StoredRow> rows) {
            return of(type, rows, null);
        }
    }

    /**
     * Those of the rows that a route leads to from some locked sources which need the change. Nobody has read them.
     *
     * @param which the sources that count. Over a foreign key, the caller has left out those that do not.
     */
    record ReachedFrom(Route route, Collection<Key> sources, Liveness which) implements RowSet {
        @Override
        public EntityType type() {
            return route.to();
        }
    }
}

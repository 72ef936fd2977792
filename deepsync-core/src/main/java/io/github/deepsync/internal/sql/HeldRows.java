package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.TypedKey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a flush and its cascade have read of the rows that they hold locked, so that none is locked or read twice. No other
 * transaction can change such a row, and whatever this one writes is forgotten.
 *
 * <p>Between flushes nothing is kept, since the application may run SQL of its own there, or roll back to a savepoint.
 */
public final class HeldRows {
    /** With more rows than this in a statement, a second one adds little to the cost of each. */
    public static final int MOST_PER_STATEMENT = 100;

    private static final int MOST = 1_000;

    private record Held(MappedEntity entity, boolean exclusive, List<Property> properties, StoredRow row) {}

    private final Map<TypedKey, Held> rows = new HashMap<>();

    /** For each route, whether a locked parent has more children than are recounted. */
    private final Map<Route, Map<Key, Boolean>> large = new HashMap<>();

    /** For each route up a tree, the rows that were locked from the root down. */
    private final GroupedKeys<Route> paths = new GroupedKeys<>();

    private int depth;

    /** Runs a flush or a cascade, which may be part of another. */
    public void during(Runnable work) {
        depth++;
        try {
            work.run();
        } finally {
            if (--depth == 0) {
                forget();
            }
        }
    }

    public boolean hasRoom() {
        return depth > 0 && rows.size() < MOST;
    }

    public void remember(MappedEntity entity, boolean exclusive, List<Property> properties, StoredRow row) {
        rows.put(new TypedKey(entity.type(), row.key()), new Held(entity, exclusive, properties, row));
    }

    public void rememberSize(Route route, Key parent, boolean exceedsRecountLimit) {
        if (hasRoom()) {
            large.computeIfAbsent(route, unused -> new HashMap<>()).put(parent, exceedsRecountLimit);
        }
    }

    public void rememberPath(Route route, Collection<Key> keys) {
        if (hasRoom()) {
            paths.addAll(route, keys);
        }
    }

    /** Rows of a tree that are locked exclusively, and were each other's ancestors then. They may have been moved since. */
    public Set<Key> pathAlong(Route route) {
        return paths.get(route);
    }

    /** Those of some parents that exceed the recount limit, or null unless that is known of all. */
    public @Nullable Set<Key> largeAmong(Route route, Collection<Key> parents) {
        Map<Key, Boolean> known = large.getOrDefault(route, Map.of());
        return known.keySet().containsAll(parents)
                ? parents.stream()
                        .filter(parent -> known.getOrDefault(parent, false))
                        .collect(Collectors.toSet())
                : null;
    }

    /** Some rows in key order, or null unless all are held strongly enough and were read with these properties. */
    public @Nullable List<StoredRow> find(
            EntityType type, Collection<Key> keys, List<Property> properties, boolean exclusive) {
        if (keys.size() > rows.size()) {
            return null;
        }
        List<StoredRow> found = new ArrayList<>(keys.size());
        for (Key key : keys.size() > 1 ? new TreeSet<>(keys) : keys) {
            Held held = rows.get(new TypedKey(type, key));
            if (held == null || (exclusive && !held.exclusive) || !held.properties.containsAll(properties)) {
                return null;
            }
            found.add(held.row.with(properties, held.properties));
        }
        return found;
    }

    /** Rows of an entity have been updated, and so perhaps those of others in the same table. */
    public void forget(MappedEntity written) {
        String table = written.storage().root().name();
        rows.values().removeIf(held -> held.entity.storage().root().name().equalsIgnoreCase(table));
    }

    public void forget() {
        rows.clear();
        large.clear();
        paths.clear();
    }
}

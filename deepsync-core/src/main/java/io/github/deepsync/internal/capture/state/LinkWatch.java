package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.LinkChange;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the links that a flush adds and removes, by reading them before and after. The session's own snapshots would not
 * do: they may be stale, filtered or never loaded.
 */
public final class LinkWatch {

    private final GroupedKeys<Route> watched = new GroupedKeys<>();
    /** The watched rows that are links themselves. */
    private final Map<Relationship, GroupedKeys<EntityType>> watchedRows = new LinkedHashMap<>();

    /** How often each link is stored. A list may hold a row twice, and a roll-up counts it twice. */
    private final Map<Relationship, Map<Link, Integer>> before = new LinkedHashMap<>();

    /** Watches a row that has just been inserted, and so had no links before. */
    public void watchNew(Route route, Key key) {
        watched.add(route, key);
    }

    /** Watches rows whose table is also a join table. They are read now, unless the reader is null because they are new. */
    public void watchRows(
            Relationship relationship, EntityType type, Collection<Key> keys, @Nullable RowReader reader) {
        GroupedKeys<EntityType> rows = watchedRows.computeIfAbsent(relationship, unused -> new GroupedKeys<>());
        List<Key> fresh = keys.stream().filter(key -> rows.add(type, key)).toList();
        if (reader != null) {
            count(reader.linksStoredIn(relationship, type, fresh, Liveness.LIVE), relationship, before);
        }
    }

    public boolean isEmpty() {
        return watched.isEmpty() && watchedRows.isEmpty();
    }

    /** Watches the links of stored rows, from now on. */
    public void readBefore(Route route, Collection<Key> keys, RowReader reader, FlushChanges changes) {
        read(
                reader,
                route,
                keys.stream()
                        .filter(key -> watched.add(route, key) && !changes.isInserted(route.from(), key))
                        .toList(),
                before);
    }

    /** Reads the links again, and records the difference. */
    public void readAfter(RowReader reader, FlushChanges changes) {
        Map<Relationship, Map<Link, Integer>> after = new LinkedHashMap<>();
        watched.forEach((route, keys) -> read(reader, route, keys, after));
        watchedRows.forEach((relationship, rows) -> rows.forEach((type, keys) ->
                count(reader.linksStoredIn(relationship, type, keys, Liveness.LIVE), relationship, after)));
        after.forEach((relationship, now) -> {
            Map<Link, Integer> then = before.getOrDefault(relationship, new HashMap<>());
            // An identity insert has its links before the flush begins.
            then.keySet()
                    .removeIf(link -> changes.isInserted(relationship.left(), link.from())
                            || changes.isInserted(relationship.right(), link.to()));
            List<Link> added = surplus(now, then);
            List<Link> removed = surplus(then, now);
            if (!added.isEmpty() || !removed.isEmpty()) {
                changes.links.add(new LinkChange(relationship, added, removed));
            }
        });
    }

    private static void read(
            RowReader reader, Route route, Collection<Key> keys, Map<Relationship, Map<Link, Integer>> into) {
        count(
                reader.links(route, keys, Liveness.ANY).stream()
                        .map(link -> route.fromLeft() ? link : link.reverse())
                        .toList(),
                route.relationship(),
                into);
    }

    private static void count(List<Link> links, Relationship relationship, Map<Relationship, Map<Link, Integer>> into) {
        Map<Link, Integer> counted = new LinkedHashMap<>();
        links.forEach(link -> counted.merge(link, 1, Integer::sum));
        // The same links may be read from their other end too.
        into.computeIfAbsent(relationship, unused -> new LinkedHashMap<>()).putAll(counted);
    }

    private static List<Link> surplus(Map<Link, Integer> more, Map<Link, Integer> fewer) {
        return more.entrySet().stream()
                .filter(link -> link.getValue() > fewer.getOrDefault(link.getKey(), 0))
                .map(Map.Entry::getKey)
                .toList();
    }
}

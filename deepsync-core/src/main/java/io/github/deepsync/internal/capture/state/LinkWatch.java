package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.LinkChange;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds the links that a flush adds and removes, by reading them before and after. The session's own snapshots would not
 * do: they may be stale, filtered or never loaded. Only an insert that does not fail speaks for itself.
 */
public final class LinkWatch {

    private final GroupedKeys<Route> watched = new GroupedKeys<>();
    /** For rows with many links, of which the flush writes a few: the far ends of those. */
    private final Map<Route, GroupedKeys<Key>> watchedEnds = new LinkedHashMap<>();

    /** The links that are known to be inserted, by the route from their owners. */
    private final Map<Route, List<Link>> inserted = new LinkedHashMap<>();

    /** The parents that were locked before any link was read. Nobody else can have committed a change to their links since. */
    private final GroupedKeys<EntityType> lockedFirst = new GroupedKeys<>();

    /** The watched rows that are links themselves. */
    private final Map<Relationship, GroupedKeys<EntityType>> watchedRows = new LinkedHashMap<>();

    /** Those of them that were inserted before any link was read, as an identity insert is. A later read may show them as old. */
    private final Map<Relationship, GroupedKeys<EntityType>> insertedFirst = new HashMap<>();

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
        List<Key> fresh = Lists.filter(keys, key -> rows.add(type, key));
        if (reader != null) {
            count(reader.linksStoredIn(relationship, type, fresh, Liveness.LIVE), relationship.leftToRight(), before);
        } else if (!before.containsKey(relationship)) {
            insertedFirst
                    .computeIfAbsent(relationship, unused -> new GroupedKeys<>())
                    .addAll(type, keys);
        }
    }

    public boolean isEmpty() {
        return watched.isEmpty() && watchedEnds.isEmpty() && watchedRows.isEmpty() && inserted.isEmpty();
    }

    /** Notes links that are about to be inserted, and need not be read to find that out. */
    public void inserts(Route route, Key key, Collection<Key> ends) {
        inserted.computeIfAbsent(route, unused -> new ArrayList<>()).addAll(Lists.map(ends, end -> new Link(key, end)));
    }

    /** Notes parents that have just been locked exclusively. */
    public void locked(GroupedKeys<EntityType> parents) {
        if (before.isEmpty()) {
            lockedFirst.addAll(parents);
        }
    }

    /** Watches the links of a stored row to some others, from now on. */
    public void readBefore(Route route, Key key, Collection<Key> ends, RowReader reader) {
        GroupedKeys<Key> known = watchedEnds.computeIfAbsent(route, unused -> new GroupedKeys<>());
        List<Key> fresh = Lists.filter(ends, end -> known.add(key, end));
        count(reader.linksBetween(route, List.of(key), fresh), route, before);
    }

    /** Watches the links of stored rows, from now on. */
    public void readBefore(Route route, Collection<Key> keys, RowReader reader, FlushChanges changes) {
        readBefore(route, keys, fresh -> reader.links(route, fresh, Liveness.ANY), changes);
    }

    /** Watches the links of stored rows, given a way to find those that some of them have now. */
    public void readBefore(
            Route route, Collection<Key> keys, Function<List<Key>, List<Link>> links, FlushChanges changes) {
        count(
                links.apply(
                        Lists.filter(keys, key -> watched.add(route, key) && !changes.isInserted(route.from(), key))),
                route,
                before);
    }

    /** Takes a link in a join table that is stored so many more times than before, or fewer. */
    public interface Differences {
        /**
         * Takes one.
         *
         * @param certain false if the number may be off, or another transaction may have made the difference and counted it too
         */
        void accept(Route route, Link link, int more, boolean certain);
    }

    /** Reads the links again, and records the difference. Each in a join table is also handed over, once for each direction. */
    public void readAfter(RowReader reader, FlushChanges changes, Differences differences) {
        Map<Relationship, Map<Link, Integer>> after = new LinkedHashMap<>();
        watched.forEach((route, keys) -> {
            Set<Key> gone = route.reverse().endsAtKeyHolder() ? changes.destroyed.get(route.from()) : Set.of();
            count(
                    reader.links(
                            route,
                            gone.isEmpty() ? keys : Lists.filter(keys, key -> !gone.contains(key)),
                            Liveness.ANY),
                    route,
                    after);
        });
        watchedEnds.forEach((route, byKey) ->
                byKey.forEach((key, ends) -> count(reader.linksBetween(route, List.of(key), ends), route, after)));

        inserted.forEach((route, links) -> count(links, route, after));
        watchedRows.forEach((relationship, rows) -> rows.forEach((type, keys) -> count(
                reader.linksStoredIn(relationship, type, keys, Liveness.LIVE), relationship.leftToRight(), after)));
        after.forEach((relationship, now) -> {
            Map<Link, Integer> then = before.getOrDefault(relationship, new HashMap<>());
            // An identity insert has its links before the flush begins.
            then.keySet()
                    .removeIf(link -> changes.isInserted(relationship.left(), link.from())
                            || changes.isInserted(relationship.right(), link.to()));
            boolean exact = !before.containsKey(relationship) || !insertedFirst.containsKey(relationship);
            if (!exact) {
                insertedFirst
                        .getOrDefault(relationship, new GroupedKeys<>())
                        .forEach((type, keys) -> reader.linksStoredIn(relationship, type, keys, Liveness.LIVE)
                                .forEach(link ->
                                        then.computeIfPresent(link, (unused, times) -> times > 1 ? times - 1 : null)));
            }
            List<Link> added = surplus(now, then);
            List<Link> removed = surplus(then, now);
            if (!added.isEmpty() || !removed.isEmpty()) {
                changes.links.add(new LinkChange(relationship, added, removed));
            }
            if (relationship.isJoinTable()) {
                for (List<Link> links : List.of(added, removed)) {
                    links.forEach(link -> handOver(
                            relationship.leftToRight(),
                            link,
                            now.getOrDefault(link, 0) - then.getOrDefault(link, 0),
                            exact,
                            differences));
                }
            }
        });
    }

    private void handOver(Route route, Link link, int more, boolean exact, Differences differences) {
        differences.accept(route, link, more, exact && (more > 0 || lockedFirst.contains(route.to(), link.to())));
        differences.accept(
                route.reverse(),
                link.reverse(),
                more,
                exact && (more > 0 || lockedFirst.contains(route.from(), link.from())));
    }

    private static void count(List<Link> links, Route along, Map<Relationship, Map<Link, Integer>> into) {
        Map<Link, Integer> counted = new LinkedHashMap<>();
        links.forEach(link -> counted.merge(along.fromLeft() ? link : link.reverse(), 1, Integer::sum));
        // The same links may be read from their other end too, and some of them as rows.
        Map<Link, Integer> known = into.computeIfAbsent(along.relationship(), unused -> new LinkedHashMap<>());
        counted.forEach((link, times) -> known.merge(link, times, Math::max));
    }

    private static List<Link> surplus(Map<Link, Integer> more, Map<Link, Integer> fewer) {
        return more.entrySet().stream()
                .filter(link -> link.getValue() > fewer.getOrDefault(link.getKey(), 0))
                .map(Map.Entry::getKey)
                .toList();
    }
}

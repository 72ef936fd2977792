package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.engine.work.Changes;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.rows.Link;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The collections that Hibernate empties because their owners are removed. A delete must still reach what they held. */
final class EmptiedCollections {
    private final KeySets<Route> owners = new KeySets<>();

    /** The links that the application took out itself. */
    private final Map<Route, Set<Link>> unlinked = new HashMap<>();

    void add(Route route, Key owner, Collection<Key> takenOut) {
        owners.add(route, owner);
        takenOut.forEach(other ->
                unlinked.computeIfAbsent(route, unused -> new HashSet<>()).add(new Link(owner, other)));
    }

    /** The owner stays after all. */
    void spare(EntityType type, Key owner) {
        List.copyOf(owners.groups()).stream()
                .filter(route -> route.from().equals(type))
                .forEach(route -> owners.remove(route, owner));
    }

    /** Records which of the flush's removed links went for no other reason. */
    void noteSevered(Changes changes) {
        for (Route route : owners.groups()) {
            Set<Link> deliberate = unlinked.getOrDefault(route, Set.of());
            changes.links.stream()
                    .filter(change -> change.relationship().equals(route.relationship()))
                    .flatMap(change -> change.removed().stream())
                    .map(link -> route.fromLeft() ? link : link.reverse())
                    .filter(link -> owners.contains(route, link.from()) && !deliberate.contains(link))
                    .forEach(link -> changes.severed(route, link));
        }
    }
}

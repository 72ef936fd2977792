package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The collections that Hibernate empties because their owners are removed. A delete must still reach what they held. */
public final class EmptiedCollections {
    private final GroupedKeys<Route> owners = new GroupedKeys<>();

    /** The links that the application took out itself. */
    private final Map<Route, Set<Link>> unlinked = new HashMap<>();

    public void add(Route route, Key owner, Collection<Key> takenOut) {
        owners.add(route, owner);
        takenOut.forEach(other ->
                unlinked.computeIfAbsent(route, unused -> new HashSet<>()).add(new Link(owner, other)));
    }

    /** The owner stays after all. */
    public void spare(EntityType type, Key owner) {
        List.copyOf(owners.groups()).stream()
                .filter(route -> route.from().equals(type))
                .forEach(route -> owners.remove(route, owner));
    }

    /** Records which of the flush's removed links went for no other reason. */
    public void noteSevered(FlushChanges changes) {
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

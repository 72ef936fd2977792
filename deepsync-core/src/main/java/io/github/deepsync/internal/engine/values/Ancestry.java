package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.TypedKey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** How the rows from which values start down a tree stand to each other. A deleted row passes nothing on, and so ends a line. */
final class Ancestry {
    private final GroupedKeys<Property> starts;
    private final Set<TypedKey> startingRows = new LinkedHashSet<>();
    private final Map<TypedKey, TypedKey> parents = new HashMap<>();

    /** For each row, how many starts there are from the root down to it, itself included. */
    private final Map<TypedKey, Integer> ranks = new HashMap<>();

    private final Set<TypedKey> inRings = new HashSet<>();

    /** Takes the routes from parents to children. */
    Ancestry(CascadeContext context, List<Route> routes, GroupedKeys<Property> starts) {
        this.starts = starts;
        starts.forEach((property, keys) -> keys.forEach(key -> startingRows.add(new TypedKey(property.owner(), key))));
        if (!isOneLeaf(context.reader(), routes)) {
            climb(context, routes);
        }
        startingRows.forEach(this::rank);
    }

    /** The starts in turns, so that each comes after those above it. */
    Collection<GroupedKeys<Property>> fromTheTop() {
        Map<Integer, GroupedKeys<Property>> turns = new TreeMap<>();
        starts.forEach((property, keys) -> keys.forEach(key -> turns.computeIfAbsent(
                        ranks.getOrDefault(new TypedKey(property.owner(), key), 0), unused -> new GroupedKeys<>())
                .add(property, key)));
        return turns.values();
    }

    /** The starts that are their own ancestors. */
    GroupedKeys<Property> inRings() {
        GroupedKeys<Property> found = new GroupedKeys<>();
        starts.forEach((property, keys) -> found.addAll(
                property, Lists.filter(keys, key -> inRings.contains(new TypedKey(property.owner(), key)))));
        return found;
    }

    /** Most changes are to one row with no children, for which it does not matter what is above. */
    private boolean isOneLeaf(RowReader reader, List<Route> routes) {
        return startingRows.size() == 1
                && Lists.all(
                        startingRows,
                        row -> Lists.all(
                                routes,
                                route -> !route.from().equals(row.type())
                                        || reader.reach(route, List.of(row.key()), Liveness.ANY)
                                                .isEmpty()));
    }

    private void climb(CascadeContext context, List<Route> routes) {
        Set<TypedKey> seen = new HashSet<>(startingRows);
        GroupedKeys<EntityType> open = new GroupedKeys<>();
        startingRows.forEach(row -> open.add(row.type(), row.key()));
        while (!open.isEmpty()) {
            open.drain((type, keys) -> {
                context.heap().hold(4L * Footprint.MAP_ENTRY * keys.size());
                for (Route route : Lists.filter(routes, down -> down.to().equals(type))) {
                    for (Link link : context.reader().links(route.reverse(), keys, Liveness.LIVE)) {
                        TypedKey parent = new TypedKey(route.from(), link.to());
                        parents.put(new TypedKey(type, link.from()), parent);
                        if (seen.add(parent)) {
                            open.add(parent.type(), parent.key());
                        }
                    }
                }
            });
        }
    }

    private void rank(TypedKey start) {
        Set<TypedKey> line = new LinkedHashSet<>();
        TypedKey above = start;
        while (above != null && !ranks.containsKey(above) && line.add(above)) {
            above = parents.get(above);
        }
        List<TypedKey> upwards = new ArrayList<>(line);
        if (line.contains(above)) {
            inRings.addAll(upwards.subList(upwards.indexOf(above), upwards.size()));
        }
        int rank = ranks.getOrDefault(above, 0);
        for (int i = upwards.size() - 1; i >= 0; i--) {
            rank += startingRows.contains(upwards.get(i)) ? 1 : 0;
            ranks.put(upwards.get(i), rank);
        }
    }
}

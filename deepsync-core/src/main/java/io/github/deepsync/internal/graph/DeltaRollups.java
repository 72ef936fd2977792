package io.github.deepsync.internal.graph;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The roll-ups that can follow a change from their stored values and the changed rows alone. */
public final class DeltaRollups {
    private final Map<EntityType, Map<Route, List<RollupChannel>>> bySource = new HashMap<>();

    private final Set<Property> all = new HashSet<>();

    private final Set<Property> inTrees = new HashSet<>();

    private final Set<EntityType> heldOverJoinTables = new HashSet<>();

    /** For a graph that has its channels and their schedule. */
    DeltaRollups(SyncGraph graph) {
        for (Channel channel : graph.channels()) {
            if (channel instanceof RollupChannel rollup && qualifies(rollup, graph)) {
                Route route = rollup.routes().get(0);
                bySource.computeIfAbsent(route.from(), unused -> new LinkedHashMap<>())
                        .computeIfAbsent(route, unused -> new ArrayList<>())
                        .add(rollup);
                all.add(rollup.property());
                if (route.relationship().isJoinTable()) {
                    heldOverJoinTables.add(route.to());
                } else if (graph.schedule().stageOf(rollup).cycle()) {
                    inTrees.add(rollup.property());
                }
            }
        }
    }

    /** Those over a type, by the route that they share. */
    public Map<Route, List<RollupChannel>> from(EntityType type) {
        return bySource.getOrDefault(type, Map.of());
    }

    public List<RollupChannel> along(Route route) {
        return from(route.from()).getOrDefault(route, List.of());
    }

    public boolean include(RollupChannel rollup) {
        return all.contains(rollup.property());
    }

    /** Whether a type has one over a join table. */
    public boolean haveLinksTo(EntityType type) {
        return heldOverJoinTables.contains(type);
    }

    /** Whether a channel is a total over the children in a tree, which reads what they hold of it. */
    public boolean climbsTree(Channel channel) {
        return channel instanceof RollupChannel rollup && inTrees.contains(rollup.property());
    }

    private static boolean qualifies(RollupChannel rollup, SyncGraph graph) {
        Relationship relationship = rollup.routes().get(0).relationship();
        // Where deletes go over link entities, a deleted one counts as a link again once either of its ends is deleted.
        if (!rollup.allowsDeltas()
                || (graph.storage().isStoredInEntity(relationship) && graph.cascadesDeletes(relationship))) {
            return false;
        }
        Stage stage = graph.schedule().stageOf(rollup);
        return !stage.cycle()
                || (stage.channels().size() == 1
                        && !relationship.isJoinTable()
                        && rollup.aggregator().isTotal());
    }
}

package io.github.deepsync.internal.graph;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Edges whose sources vote together: all the one-way edges into a type, or one direction of a two-way relationship. */
public record Ballot(List<Edge> edges) {

    static List<Ballot> of(List<Edge> edges) {
        Map<String, List<Edge>> groups = new LinkedHashMap<>();
        for (Edge edge : edges) {
            Route route = edge.route();
            String group = edge.twoWay() ? route.relationship().columns() + route.fromLeft() : "";
            groups.computeIfAbsent(group, unused -> new ArrayList<>()).add(edge);
        }
        return groups.values().stream().map(List::copyOf).map(Ballot::new).toList();
    }

    static List<Route> routesOf(List<Ballot> ballots) {
        return ballots.size() == 1
                ? ballots.get(0).routes()
                : ballots.stream().flatMap(ballot -> ballot.routes().stream()).toList();
    }

    public List<Route> routes() {
        return edges.size() == 1
                ? List.of(edges.get(0).route())
                : edges.stream().map(Edge::route).toList();
    }

    /** The routes that a change decided by this ballot must not turn back on. */
    public List<Route> cameBy() {
        return edges.get(0).twoWay() ? routes() : List.of();
    }
}

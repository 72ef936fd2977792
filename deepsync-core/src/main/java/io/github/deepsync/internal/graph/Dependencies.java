package io.github.deepsync.internal.graph;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** A small directed graph, which may have cycles, and the order in which to visit it. */
public final class Dependencies<N> {

    private final Map<N, Set<N>> downstream = new LinkedHashMap<>();

    public Dependencies(Collection<N> nodes, Function<N, Collection<N>> successors) {
        Map<N, Collection<N>> next = new HashMap<>();
        nodes.forEach(node -> next.put(node, successors.apply(node)));
        for (N node : nodes) {
            Set<N> seen = new HashSet<>();
            Deque<N> open = new ArrayDeque<>(next.getOrDefault(node, List.of()));
            while (!open.isEmpty()) {
                N reached = open.pop();
                if (seen.add(reached)) {
                    open.addAll(next.getOrDefault(reached, List.of()));
                }
            }
            downstream.put(node, seen);
        }
    }

    /** Whether one step or more lead from one node to the other. */
    public boolean leads(N from, N to) {
        return downstream.getOrDefault(from, Set.of()).contains(to);
    }

    /** The nodes, each after all that lead to it and otherwise as given. The nodes of a cycle form one group. */
    public List<List<N>> inOrder() {
        Set<N> placed = new HashSet<>();
        List<List<N>> groups = new ArrayList<>();
        downstream.keySet().forEach(node -> place(node, placed, groups));
        return groups;
    }

    private void place(N node, Set<N> placed, List<List<N>> groups) {
        if (placed.contains(node)) {
            return;
        }
        List<N> group = new ArrayList<>();
        for (N other : downstream.keySet()) {
            if (other.equals(node) || (leads(other, node) && leads(node, other))) {
                group.add(other);
            } else if (leads(other, node)) {
                place(other, placed, groups);
            }
        }
        placed.addAll(group);
        groups.add(List.copyOf(group));
    }
}

package io.github.deepsync.model;

import io.github.deepsync.model.Shape.Edge;
import io.github.deepsync.model.Shape.Relation;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Rows and links in memory. Two worlds are equal if a database that held one would hold the other. */
record World(Set<Ref> rows, Set<Ref> deleted, Set<Ref> flagged, Map<Cell, Integer> values, Set<Link> links) {
    record Ref(Class<?> type, int id) {
        @Override
        public String toString() {
            return type.getSimpleName() + id;
        }
    }

    record Cell(Ref row, String name) {
        @Override
        public String toString() {
            return row + "." + name;
        }
    }

    record Link(Relation relation, Ref holder, Ref other) {}

    static World empty() {
        return new World(new HashSet<>(), new HashSet<>(), new HashSet<>(), new HashMap<>(), new HashSet<>());
    }

    World copy() {
        return new World(
                new HashSet<>(rows),
                new HashSet<>(deleted),
                new HashSet<>(flagged),
                new HashMap<>(values),
                new HashSet<>(links));
    }

    boolean isLive(Ref row) {
        return rows.contains(row) && !deleted.contains(row);
    }

    List<Ref> live(Class<?> type) {
        return rows.stream().filter(row -> row.type() == type && isLive(row)).toList();
    }

    Integer value(Ref row, String name) {
        return values.get(new Cell(row, name));
    }

    /** The rows, live or not, that an edge leads from to a target. */
    Set<Ref> sources(Edge edge, Ref target) {
        return links.stream()
                .filter(link -> link.relation() == edge.relation()
                        && (edge.toHolder() ? link.holder() : link.other()).equals(target))
                .map(link -> edge.toHolder() ? link.other() : link.holder())
                .collect(Collectors.toSet());
    }

    void destroy(Ref row) {
        Stream.of(rows, deleted, flagged).forEach(set -> set.remove(row));
        values.keySet().removeIf(cell -> cell.row().equals(row));
        links.removeIf(link -> link.holder().equals(row) || link.other().equals(row));
    }
}

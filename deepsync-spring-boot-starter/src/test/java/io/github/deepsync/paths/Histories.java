package io.github.deepsync.paths;

import io.github.deepsync.paths.Act.Call.Operation;
import io.github.deepsync.paths.Graph.Node;
import io.github.deepsync.support.Dice;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Makes up the transactions of an application: it fills the tables, and then changes, deletes and restores their rows. */
final class Histories {
    private static final int ROWS = 8;
    private static final List<String> PLAIN =
            List.of("qty", "minutes", "price", "weight", "label", "due", "enabled", "marks");

    private final Dice dice;
    private final Graph graph;
    private final int bulkChance;
    private long copies;
    private final List<Act.Call> deletes = new ArrayList<>();

    private Histories(Dice dice, Graph graph, int bulkChance) {
        this.bulkChance = bulkChance;
        this.dice = dice;
        this.graph = graph;
    }

    /** Takes the share of the changes that are bulk statements, in per cent. */
    static List<List<Act>> generate(Dice dice, Graph graph, int bulkChance) {
        return new Histories(dice, graph, bulkChance).generate();
    }

    private List<List<Act>> generate() {
        List<List<Act>> transactions = new ArrayList<>();
        for (Node node : graph.nodes()) {
            LongStream.rangeClosed(1, ROWS).forEach(id -> transactions.add(List.of(insert(node, id))));
        }
        Stream.generate(this::transaction).limit(70).forEach(transactions::add);
        return transactions;
    }

    private List<Act> transaction() {
        List<Act> acts = new ArrayList<>();
        for (int loads = dice.among(0, 0, 0, 1, 4); loads > 0; loads--) {
            acts.add(new Act.Load(node(), id()));
        }
        for (int changes = dice.among(1, 1, 1, 2, 4); changes > 0; changes--) {
            acts.add(dice.chance(bulkChance) ? bulk(node()) : change());
            if (dice.chance(20)) {
                acts.add(new Act.Flush());
            }
        }
        return acts;
    }

    private Act change() {
        int choice = dice.between(0, 99);
        Node node = node();
        if (choice < 22) {
            return new Act.Assign(node, id(), values(Graphs.SYNCED.keySet(), 50));
        } else if (choice < 42) {
            return new Act.Assign(node, id(), values(PLAIN, 35));
        } else if (choice < 52 && !graph.links().isEmpty()) {
            return new Act.Relink(dice.among(graph.links()), dice.between(1, ROWS), id());
        } else if (choice < 60) {
            return insert(node, dice.between(1, 2 * ROWS));
        } else if (choice < 63) {
            return dice.chance(70) ? new Act.Remove(node, id()) : new Act.Call(Operation.PURGE, node, List.of(id()));
        } else if (choice < 83 || deletes.isEmpty()) {
            Act.Call delete =
                    new Act.Call(Operation.DELETE, node, dice.chance(80) ? List.of(id()) : List.of(id(), id()));
            if (node.isSoft()) {
                deletes.add(delete);
            }
            return delete;
        }
        Act.Call delete = deletes.remove(dice.between(0, deletes.size() - 1));
        return new Act.Call(Operation.RESTORE, delete.node(), delete.ids());
    }

    private Act bulk(Node node) {
        String condition = dice.among(
                "e.id = " + id(),
                "e.id <= 3",
                "e.lit = true",
                "e.qty > 1",
                "e.enabled = false",
                "e.tier is null",
                "1 = 1");
        int choice = dice.between(0, 99);
        // A physical remove leaves the links that others own, whereas Hibernate's bulk delete takes them.
        boolean removable = node.marker() == Graph.Marker.DELETED
                || node.marker() == Graph.Marker.DELETED_AT
                || graph.linksInto(node).stream().noneMatch(Graph.Link::toMany);
        if (choice < 12 && removable) {
            return new Act.Bulk(node, condition + " and e.id > 2", Map.of());
        } else if (choice >= 12 && choice < 20) {
            return new Act.Copy(node, dice.between(1, 3), 100 * ++copies);
        }
        Map<String, Object> values = values(choice < 55 ? Graphs.SYNCED.keySet() : PLAIN, 35);
        values.remove("marks");
        // To an entity, a number that its column rounds back to what it held would be a change.
        values.computeIfPresent("rate", (name, rate) -> ((BigDecimal) rate).setScale(1, RoundingMode.HALF_UP));
        graph.linksFrom(node).stream()
                .filter(link -> !link.toMany() && dice.chance(25))
                .forEach(link -> values.put(link.name(), id()));
        return new Act.Bulk(node, condition, values.isEmpty() ? Map.of("lit", dice.chance(50)) : values);
    }

    /** A few parents have most of the children, and a tree is deep. */
    private Act insert(Node node, long id) {
        Map<String, Long> parents = new TreeMap<>();
        graph.linksFrom(node)
                .forEach(
                        link -> parents.put(link.name(), link.parent().equals(node) ? id - dice.among(1, 1, 2) : id()));
        Map<String, Object> values = values(PLAIN, 100);
        values.putAll(values(Graphs.SYNCED.keySet(), 100));
        return new Act.Insert(node, id, values, parents);
    }

    private Map<String, Object> values(Collection<String> attributes, int chance) {
        Map<String, Object> values = new TreeMap<>();
        attributes.stream()
                .filter(attribute -> dice.chance(chance))
                .forEach(attribute -> values.put(attribute, value(attribute)));
        return values;
    }

    private Object value(String attribute) {
        if (!attribute.equals("minutes") && !attribute.equals("enabled") && dice.chance(20)) {
            return null;
        }
        return switch (attribute) {
            case "lit", "enabled" -> dice.chance(60);
            case "minutes" -> dice.among(0, 20, 20, 45);
            case "price", "rate" -> new BigDecimal(dice.among("1.00", "0.25", "0.26", "-2.50", "31.07"));
            case "weight" -> dice.among(0.1, 0.2, 7.0);
            case "label", "region" -> dice.among("ann", "bob", "zoe", "");
            case "due" -> LocalDate.of(2026, 1, dice.between(1, 4));
            default -> dice.among(-1, 0, 1, 2, 2, 3, 40);
        };
    }

    private Node node() {
        return dice.among(graph.nodes());
    }

    private long id() {
        return dice.chance(65) ? dice.between(1, 3) : dice.between(1, ROWS);
    }
}

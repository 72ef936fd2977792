package io.github.deepsync.paths;

import io.github.deepsync.Aggregate;
import io.github.deepsync.paths.Graph.Link;
import io.github.deepsync.paths.Graph.Marker;
import io.github.deepsync.paths.Graph.Node;
import io.github.deepsync.support.Dice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes up a graph. Each leaves out some kinds of thing altogether, since a fast path applies only where little else follows. */
final class Graphs {
    /** The synced attributes, by their types. */
    static final Map<String, String> SYNCED =
            new TreeMap<>(Map.of("lit", "Boolean", "tier", "Integer", "region", "String", "rate", "BigDecimal"));

    private static final List<String> NAMES = List.of("Ant", "Bee", "Cow", "Doe");
    private static final List<String> CONDITIONS =
            List.of("", "", "", "enabled = true", "qty > 1", "lit = true", "label is not null");

    /** What can be summed: the end of an {@code of}, or an expression in parentheses. */
    private static final List<String> WHOLE =
            List.of("qty", "minutes", "marks.points", "tier", "(qty * minutes)", "(qty)");

    private static final List<String> DECIMAL =
            List.of("price", "rate", "(price * qty)", "(price * minutes / 60)", "(price / 3)");

    private final Dice dice;
    private final List<Node> nodes = new ArrayList<>();
    private final List<Link> links = new ArrayList<>();

    private final Set<Feature> features = EnumSet.noneOf(Feature.class);

    private enum Feature {
        TREES,
        JOIN_TABLES,
        VALUES_DOWN,
        VALUES_UP,
        TWO_WAY,
        DELETE_RULES,
        TOUCHES,
        ROLLUPS,
        COMPUTED,
        WATCHERS
    }

    private Graphs(Dice dice) {
        this.dice = dice;
        Arrays.stream(Feature.values())
                .filter(feature -> dice.chance(feature == Feature.ROLLUPS ? 65 : 45))
                .forEach(features::add);
    }

    private boolean with(Feature feature, int chance) {
        return features.contains(feature) && dice.chance(chance);
    }

    static Graph generate(Dice dice) {
        return new Graphs(dice).generate();
    }

    private Graph generate() {
        NAMES.subList(0, dice.between(2, NAMES.size())).forEach(name -> nodes.add(node(name)));
        for (int child = nodes.size() - 1; child >= 0; child--) {
            for (int parent = 0; parent <= child; parent++) {
                if (parent == child ? with(Feature.TREES, 45) : dice.chance(child == nodes.size() - 1 ? 90 : 35)) {
                    link(nodes.get(parent), nodes.get(child));
                }
            }
        }
        return new Graph(nodes, links);
    }

    private Node node(String name) {
        Map<String, String> synced = new TreeMap<>();
        SYNCED.forEach((attribute, type) -> {
            String rule = type.equals("Boolean")
                    ? dice.among("UNANIMOUS", "MIRROR", "ALL", "ALL", "ANY")
                    : dice.among("UNANIMOUS", "UNANIMOUS", "MIRROR");
            String column = type.equals("BigDecimal")
                    ? "@Column(precision = 6, scale = %d) ".formatted(dice.among(1, 3, 3))
                    : "";
            synced.put(attribute, "@Syncable(rule = Agreement.%s) %s%s %s;".formatted(rule, column, type, attribute));
        });
        return new Node(
                name,
                with(Feature.DELETE_RULES, 25)
                        ? Marker.NONE
                        : dice.among(Marker.DELETED_AT, Marker.DELETED, Marker.PLAIN_MARKER),
                dice.chance(75),
                with(Feature.WATCHERS, 20),
                with(Feature.WATCHERS, 25),
                with(Feature.WATCHERS, 20),
                synced,
                new ArrayList<>());
    }

    private void link(Node parent, Node child) {
        // Each entity has one parent that it mainly follows.
        boolean first = links.stream().noneMatch(link -> link.child().equals(child));
        String annotations = with(Feature.TWO_WAY, 25)
                ? edge("@SyncTo", child, parent, true) + edge("@SyncFrom", parent, child, true)
                : dice.chance(first ? 85 : 15)
                        ? edge("@SyncFrom", parent, child, features.contains(Feature.VALUES_DOWN))
                        : with(Feature.VALUES_UP, 80) ? edge("@SyncTo", child, parent, true) : "";
        if (parent.versioned() && with(Feature.TOUCHES, 50)) {
            annotations += "@Touch ";
        }
        Link link = new Link("link" + links.size(), parent, child, with(Feature.JOIN_TABLES, 30), annotations);
        links.add(link);
        if (with(Feature.COMPUTED, 60)) {
            compute(link);
        }
        if (with(Feature.ROLLUPS, 70)) {
            rollUp(link);
        }
        if (parent.equals(child) && !link.toMany() && with(Feature.ROLLUPS, 60)) {
            sumUpTree(link);
        }
    }

    private String edge(String annotation, Node source, Node target, boolean withValues) {
        String properties = SYNCED.keySet().stream()
                .filter(name -> withValues && dice.chance(name.equals("lit") ? 60 : 30))
                .map(name -> '"' + name + '"')
                .collect(Collectors.joining(", "));
        String rule = source.isSoft() && !target.isSoft()
                ? dice.among("IGNORE", "IGNORE", "PURGE", "RESTRICT")
                : with(Feature.DELETE_RULES, 60)
                        ? dice.among("CASCADE", "ALWAYS", "PURGE", "RESTRICT", "IGNORE")
                        : annotation.equals("@SyncTo") ? "IGNORE" : "DEFAULT";
        if (properties.isEmpty() && withValues) {
            properties = "\"lit\"";
        } else if (properties.isEmpty() && rule.matches("DEFAULT|IGNORE")) {
            // An edge must carry something.
            rule = source.isSoft() && !target.isSoft() ? "PURGE" : "CASCADE";
        }
        return "%s(properties = {%s}, onDelete = DeleteRule.%s) ".formatted(annotation, properties, rule);
    }

    private void rollUp(Link link) {
        String where = dice.among(CONDITIONS);
        List<String> whole = new ArrayList<>(WHOLE);
        if (startsWithWhole(link.child())) {
            whole.addAll(List.of("rollup0", "rollup0"));
        }
        boolean decimal = dice.chance(40);
        String operand = dice.among(decimal ? DECIMAL : whole);
        // An average follows by deltas only beside a count and a sum of the same values.
        List<Aggregate> functions = dice.chance(30)
                ? List.of(Aggregate.COUNT, Aggregate.SUM, Aggregate.AVG)
                : Stream.generate(() -> dice.among(Aggregate.values()))
                        .limit(dice.among(1, 1, 2))
                        .toList();
        for (Aggregate function : functions) {
            switch (function) {
                case COUNT -> count(link, operand, where);
                case SUM -> add(link, function, dice.chance(10) ? "weight" : operand, where, decimal);
                case AVG -> add(link, function, operand, where, true);
                case FIRST, LAST -> pick(link, function, where);
                case MIN, MAX ->
                    add(
                            link,
                            function,
                            dice.chance(35) ? dice.among("label", "due", "weight") : operand,
                            where,
                            decimal);
            }
        }
    }

    /** Whether a node's first derived attribute is a whole number. */
    private static boolean startsWithWhole(Node node) {
        return !node.rollups().isEmpty() && node.rollups().get(0).matches(".*(COUNT|@Computed.* Long ).*");
    }

    /** Gives the child a value from its own row, and perhaps from its parent. */
    private void compute(Link link) {
        List<String> rollups = link.child().rollups();
        String own = "rollup" + rollups.size();
        List<String> kinds =
                new ArrayList<>(List.of("Long|minutes + coalesce(tier, 0)", "Boolean|enabled and qty > 1"));
        if (startsWithWhole(link.child())) {
            kinds.add("Long|rollup0 * 2");
        }
        if (!link.toMany()) {
            kinds.addAll(List.of(
                    "Long|qty * ~.marks.points",
                    "Byte|minutes * ~.qty",
                    "@Column(precision = 6, scale = 2) BigDecimal|price * ~.rate",
                    "String|coalesce(~.region, label)"));
            if (link.parent().equals(link.child())) {
                kinds.addAll(Collections.nCopies(2, "Long|coalesce(~." + own + ", 0) + minutes"));
                kinds.add("String|concat(coalesce(~." + own + ", ''), '/', coalesce(label, '?'))");
            }
        }
        String[] kind = dice.among(kinds).replace("~", link.name()).split("\\|", 2);
        rollups.add("@Computed(value = \"%s\", touch = %s) %s %s;".formatted(kind[1], dice.chance(75), kind[0], own));
    }

    private void pick(Link link, Aggregate function, String where) {
        String[] value = dice.among(
                        "label String", "due LocalDate", "lit Boolean", "(qty+minutes) Long", "marks.points Integer")
                .split(" ", 2);
        declare(
                link,
                function,
                value[0],
                where,
                ", orderBy = \"%s\"".formatted(dice.among("due", "qty", "tier", "price * qty", "id")),
                value[1]);
    }

    /** A total that reads what the children hold of it. */
    private void sumUpTree(Link link) {
        String own = "rollup" + link.parent().rollups().size();
        declare(
                link,
                Aggregate.SUM,
                dice.among(own, own, "(" + own + " + 1)"),
                dice.among("", "", "enabled = true", own + " < 40"),
                dice.chance(85) ? ", plus = \"qty\"" : "",
                dice.among("Integer", "Long", "Byte"));
    }

    private void count(Link link, String operand, String where) {
        boolean distinct = dice.chance(15);
        String counted = distinct ? dice.among("label", operand) : dice.chance(60) ? "" : "(" + operand + ")";
        declare(
                link,
                Aggregate.COUNT,
                counted,
                where,
                (distinct ? ", distinct = true" : "") + plus(),
                dice.among("Integer", "Long", "Short"));
    }

    private void add(Link link, Aggregate function, String operand, String where, boolean decimal) {
        switch (operand) {
            case "label" -> declare(link, function, operand, where, "", "String");
            case "due" -> declare(link, function, operand, where, "", "LocalDate");
            case "weight" -> declare(link, function, operand, where, "", "Double");
            default ->
                declare(
                        link,
                        function,
                        operand,
                        where,
                        plus(),
                        decimal || dice.chance(20) ? decimalType(function) : dice.among("Integer", "Long", "Byte"));
        }
    }

    /** Some columns are too narrow for what they will be given. */
    private String decimalType(Aggregate function) {
        return function == Aggregate.AVG && dice.chance(25)
                ? "Double"
                : "@Column(precision = %s) BigDecimal"
                        .formatted(dice.among("38, scale = 20", "38, scale = 20", "12, scale = 4", "5, scale = 3"));
    }

    private String plus() {
        return dice.chance(12) ? ", plus = \"qty\"" : "";
    }

    private void declare(Link link, Aggregate function, String operand, String where, String more, String type) {
        String of = operand.isEmpty() ? "" : operand.startsWith("(") ? "\", expression = \"" + operand : "." + operand;
        List<String> rollups = link.parent().rollups();
        rollups.add("@Rollup(function = Aggregate.%s, of = \"%s%s\", where = \"%s\"%s) %s%s rollup%d;"
                .formatted(
                        function,
                        link.children(),
                        of,
                        where,
                        more + (dice.chance(20) ? ", touch = false" : ""),
                        dice.chance(25) ? "@OptimisticLock(excluded = true) " : "",
                        type,
                        rollups.size()));
    }
}

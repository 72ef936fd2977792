package io.github.deepsync.paths;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A generated sync graph. Its entities all have the same plain attributes, and differ in what follows what. */
record Graph(List<Node> nodes, List<Link> links) {
    enum Marker {
        NONE,
        DELETED_AT,
        DELETED,
        PLAIN_MARKER
    }

    /**
     * An entity.
     *
     * @param synced the annotations of each synced attribute
     * @param rollups the source of each roll-up and computed value. The attributes are named rollup0, rollup1 and so on.
     */
    record Node(
            String name,
            Marker marker,
            boolean versioned,
            boolean callbacks,
            boolean cached,
            boolean subclassed,
            Map<String, String> synced,
            List<String> rollups) {
        @Override
        public String toString() {
            return name;
        }

        /** What an insert must give to the attributes that cannot be null, in HQL. */
        Map<String, String> primitiveDefaults() {
            Map<String, String> defaults = new TreeMap<>();
            if (isSoft()) {
                defaults.put("flag", "false");
            }
            if (marker == Marker.DELETED) {
                defaults.put("gone", "false");
            }
            return defaults;
        }

        boolean isSoft() {
            return marker != Marker.NONE;
        }
    }

    /**
     * An association that the child owns.
     *
     * @param annotations DeepSync's, on the child's attribute
     */
    record Link(String name, Node parent, Node child, boolean toMany, String annotations) {
        String children() {
            return name + "Children";
        }
    }

    List<Link> linksFrom(Node child) {
        return links.stream().filter(link -> link.child().equals(child)).toList();
    }

    List<Link> linksInto(Node parent) {
        return links.stream().filter(link -> link.parent().equals(parent)).toList();
    }

    String toCompile() {
        return """
                package generated;
                import io.github.deepsync.*;
                import jakarta.persistence.*;
                import java.math.BigDecimal;
                import java.time.*;
                import java.util.*;
                import org.hibernate.annotations.Cache;
                import org.hibernate.annotations.CacheConcurrencyStrategy;
                import org.hibernate.annotations.OptimisticLock;
                public class Application {
                public static final List<String> CALLBACKS = new ArrayList<>();
                @Embeddable public static class Marks { int points; }
                @MappedSuperclass public static class Row {
                    @Id long id;
                    Integer qty;
                    int minutes;
                    @Column(precision = 8, scale = 2) BigDecimal price;
                    Double weight;
                    String label;
                    LocalDate due;
                    boolean enabled;
                    @Embedded Marks marks;
                }
                """ + this + "}\n";
    }

    @Override
    public String toString() {
        return nodes.stream().map(this::sourceOf).collect(Collectors.joining());
    }

    private String sourceOf(Node node) {
        List<String> members = new ArrayList<>(node.synced().values());
        members.addAll(node.rollups());
        switch (node.marker()) {
            case NONE -> {}
            case DELETED_AT -> members.add("@Deleted Instant gone; @DeletedByCascade boolean flag;");
            case DELETED -> members.add("@Deleted boolean gone; @DeletedByCascade boolean flag;");
            case PLAIN_MARKER -> members.add("@SoftDeleteMarker Instant gone; @DeletedByCascade boolean flag;");
        }
        if (node.versioned()) {
            members.add("@Version int version;");
        }
        if (node.callbacks()) {
            members.add("@PostUpdate void updated() { CALLBACKS.add(\"updated %s \" + id); }".formatted(node.name()));
        }
        for (Link link : linksFrom(node)) {
            members.add(link.annotations()
                    + (link.toMany()
                                    ? "@ManyToMany @JoinTable(name = \"%2$s_link\") Set<%1$s> %2$s = new HashSet<>();"
                                    : "@ManyToOne(fetch = FetchType.LAZY) %s %s;")
                            .formatted(link.parent().name(), link.name()));
        }
        for (Link link : linksInto(node)) {
            members.add("@%sToMany(mappedBy = \"%s\") Set<%s> %s = new HashSet<>();"
                    .formatted(
                            link.toMany() ? "Many" : "One",
                            link.name(),
                            link.child().name(),
                            link.children()));
        }
        String cache = "@Cache(usage = CacheConcurrencyStrategy.READ_WRITE, region = \"%s\") ".formatted(node.name());
        String subclass =
                "@Entity(name = \"%1$sSub\") public static class %1$sSub extends %1$s {}\n".formatted(node.name());
        return "@Entity(name = \"%1$s\") %2$spublic static class %1$s extends Row {\n    %3$s\n}\n"
                        .formatted(node.name(), node.cached() ? cache : "", String.join("\n    ", members))
                + (node.subclassed() ? subclass : "");
    }
}

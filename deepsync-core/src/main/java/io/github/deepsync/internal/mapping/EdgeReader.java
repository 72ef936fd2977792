package io.github.deepsync.internal.mapping;

import io.github.deepsync.Computed;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.RouteName;
import io.github.deepsync.internal.mapping.boot.Annotations;
import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.hibernate.annotations.NaturalId;
import org.jspecify.annotations.Nullable;

/** Makes edges from {@code @SyncTo} and {@code @SyncFrom}, joining what the two ends of one say. */
final class EdgeReader {

    /**
     * What one annotation says.
     *
     * @param properties null for {@code "*"}
     */
    private record Claim(Property where, @Nullable Set<String> properties, DeleteRule onDelete) {}

    private final EntityModel model;
    private final SyncableReader syncables;
    private final Mistakes mistakes;
    private final Map<Route, List<Claim>> claims = new LinkedHashMap<>();

    private final Set<Route> owned = new HashSet<>();

    /** The routes that an annotation declares. */
    private final Set<Route> annotated = new HashSet<>();

    EdgeReader(EntityModel model, SyncableReader syncables, Mistakes mistakes) {
        this.model = model;
        this.syncables = syncables;
        this.mistakes = mistakes;
    }

    List<Edge> read(Set<RouteName> routeNames) {
        for (MappedEntity entity : model.entities()) {
            Annotations annotations = model.annotationsOf(entity.type());
            annotations
                    .with(SyncTo.class)
                    .forEach((path, to) ->
                            claim(new Property(entity.type(), path), true, to.properties(), to.onDelete(), routeNames));
            annotations
                    .with(SyncFrom.class)
                    .forEach((path, from) -> claim(
                            new Property(entity.type(), path), false, from.properties(), from.onDelete(), routeNames));
        }
        model.associations().stream()
                .filter(EdgeReader::isSoftOwnership)
                .forEach(association -> claimOwnership(association, routeNames));
        List<Edge> edges = claims.keySet().stream().map(this::edge).toList();
        edges.forEach(edge -> requireUse(edge, edges));
        return edges.stream().filter(EdgeReader::carriesSomething).toList();
    }

    private void claim(
            Property where, boolean outward, String[] names, DeleteRule onDelete, Set<RouteName> routeNames) {
        Set<String> properties = new TreeSet<>(List.of(names));
        if (properties.contains("*") && properties.size() > 1) {
            mistakes.error(where, "properties has \"*\" beside other names", "Give either \"*\" or the names");
        }
        for (Route route : model.follow(where, outward ? "@SyncTo" : "@SyncFrom")) {
            routeNames.add(new RouteName(route, where.path()));
            annotated.add(outward ? route : route.reverse());
            claims.computeIfAbsent(outward ? route : route.reverse(), unused -> new ArrayList<>())
                    .add(new Claim(where, properties.contains("*") ? null : properties, onDelete));
        }
    }

    /** With {@code @Deleted} at either end, JPA's cascade of a removal is an edge, so that it is soft and can be restored. */
    private static boolean isSoftOwnership(Association association) {
        Route route = association.route();
        return association.cascadesRemove()
                && route.to().isSoftDeletable()
                && (route.from().hasTrash() || route.to().hasTrash());
    }

    private void claimOwnership(Association association, Set<RouteName> routeNames) {
        Route route = association.route();
        routeNames.add(new RouteName(route, association.attribute().path()));
        owned.add(route);
        claims.computeIfAbsent(
                route,
                unused -> List.of(new Claim(
                        new Property(route.from(), association.attribute().path()), Set.of(), DeleteRule.DEFAULT)));
    }

    private Edge edge(Route route) {
        // A removal that JPA cascades against an annotated edge does not make that one two-way.
        boolean twoWay = route.turnsBackOn(annotated.contains(route) ? annotated : claims.keySet());
        DeleteRule onDelete = agreed(
                        route, "onDelete", claim -> claim.onDelete() == DeleteRule.DEFAULT ? null : claim.onDelete())
                .orElse(
                        owned.contains(route) || (!twoWay && meantToBeSoft(route.from()) && meantToBeSoft(route.to()))
                                ? DeleteRule.CASCADE
                                : DeleteRule.IGNORE);
        if (onDelete == DeleteRule.CASCADE && owned.contains(route)) {
            // JPA holds no vote.
            onDelete = DeleteRule.ALWAYS;
        }
        Edge edge = new Edge(
                route,
                onDelete,
                pairs(route, agreed(route, "properties", Claim::properties).orElse(null)),
                twoWay);
        checkDeletes(edge);
        return edge;
    }

    /** The one explicit setting among an edge's annotations, if there is any. */
    private <T> Optional<T> agreed(Route route, String member, Function<Claim, @Nullable T> setting) {
        List<Claim> explicit = claimsOf(route).stream()
                .filter(claim -> setting.apply(claim) != null)
                .toList();
        for (Claim claim : explicit) {
            Claim first = explicit.get(0);
            if (!Objects.equals(setting.apply(claim), setting.apply(first))) {
                mistakes.error(
                        first.where(),
                        "it says " + member + " = " + setting.apply(first) + ", but the same edge at " + claim.where()
                                + " says " + setting.apply(claim),
                        "Set it at one end only");
            }
        }
        return explicit.stream().findFirst().map(setting);
    }

    private Map<Property, Property> pairs(Route route, @Nullable Set<String> names) {
        Map<Property, Property> pairs = new LinkedHashMap<>();
        MappedEntity to = model.entity(route.to());
        syncables.of(route.from()).forEach((name, source) -> {
            Property target = syncables.of(route.to()).get(name);
            if (names != null && !names.contains(name)) {
                return;
            }
            if (target != null) {
                checkPair(source, target);
                pairs.put(target, source);
            } else if (names == null
                    && to.attributes().containsKey(name)
                    && !syncables.rules().containsKey(new Property(route.to(), name))) {
                mistakes.warn(
                        route.to() + "." + name,
                        "it is not @Syncable, so it does not follow " + source,
                        "Add @Syncable if it should");
            }
        });
        return pairs;
    }

    private void checkPair(Property source, Property target) {
        MappedEntity to = model.entity(target.owner());
        Class<?> sent = declaredType(model.entity(source.owner()).attribute(source));
        Class<?> held = declaredType(to.attribute(target));
        if (sent != held) {
            mistakes.error(
                    target,
                    "its type is " + held.getSimpleName() + ", but that of its source " + source + " is "
                            + sent.getSimpleName(),
                    "Give both the same type, or different @Syncable names");
        }
        for (Class<? extends Annotation> derived : List.of(Rollup.class, Computed.class)) {
            if (model.annotationsOf(target.owner()).with(derived).containsKey(target.path())) {
                mistakes.error(
                        target,
                        "a @" + derived.getSimpleName() + " can send its value, but cannot take one from " + source,
                        "Leave it out of the edge's properties, or rename one of the two");
            }
        }
        if (model.annotationsOf(target.owner()).with(NaturalId.class).containsKey(target.path())) {
            mistakes.error(target, "a @NaturalId cannot take its value from " + source, "Sync another property");
        }
        // DeepSync itself has taken an enforced value out of Hibernate's updates.
        if (to.kept().stream().noneMatch(kept -> kept.attribute().path().equals(target.path()))) {
            ColumnChecks.requireWritable(target.owner().name(), to.attribute(target), to.storage(), mistakes);
        }
    }

    private void checkDeletes(Edge edge) {
        Route route = edge.route();
        Property where = claimsOf(route).get(0).where();
        boolean opaque = false;
        for (EntityType end : List.of(route.from(), route.to())) {
            if (end.deleteStyle() == DeleteStyle.OPAQUE && edge.cascadesDeletes()) {
                opaque = true;
                mistakes.error(
                        where,
                        "deletes cascade here, but " + end
                                + " has @SQLDelete and no @SoftDeleteMarker, so its deleted rows cannot be told from live ones",
                        "Put @SoftDeleteMarker on the attribute that the statement sets, or say onDelete = IGNORE");
            } else if (end.deleteStyle() == DeleteStyle.OPAQUE) {
                mistakes.warn(
                        where,
                        end + " has @SQLDelete and no @SoftDeleteMarker, so all its rows count as live",
                        "Put @SoftDeleteMarker on the attribute that the statement sets");
            }
        }
        boolean soft = edge.cascadesDeletes() && !edge.deletes().isPhysical();
        if (soft && !opaque && route.from().isSoftDeletable() && !route.to().isSoftDeletable()) {
            mistakes.error(
                    where,
                    "onDelete = " + edge.onDelete() + " would have a soft delete of " + route.from()
                            + " destroy rows of " + route.to() + ", which is not soft-deletable",
                    "Give " + route.to()
                            + " a @Deleted attribute or a @SoftDeleteMarker, or say onDelete = PURGE to destroy them, or IGNORE to leave them");
        }
    }

    /** A polymorphic association needs to carry a property between some of its subclasses only. */
    private void requireUse(Edge edge, List<Edge> edges) {
        Route route = edge.route();
        List<Edge> alike =
                edges.stream().filter(other -> other.route().isAlong(route)).toList();
        boolean misnamed = false;
        for (Claim claim : claimsOf(route)) {
            for (String name : Objects.requireNonNullElse(claim.properties(), Set.<String>of())) {
                if (alike.stream()
                        .map(Edge::route)
                        .noneMatch(each -> syncables.of(each.from()).containsKey(name)
                                && syncables.of(each.to()).containsKey(name))) {
                    EntityType lacking = syncables.of(route.from()).containsKey(name) ? route.to() : route.from();
                    mistakes.error(
                            claim.where(),
                            "properties names \"" + name + "\", but " + lacking
                                    + " has no @Syncable property of that name (it has "
                                    + syncables.of(lacking).keySet() + ")",
                            "Correct the name, or add @Syncable");
                    misnamed = true;
                }
            }
        }
        if (!misnamed && alike.stream().noneMatch(EdgeReader::carriesSomething)) {
            mistakes.error(
                    claimsOf(route).get(0).where(),
                    "the edge " + route + " carries nothing: no @Syncable properties pair up, and deletes are ignored",
                    "Mark a property @Syncable at both ends, set onDelete, or remove the annotation");
        }
    }

    private List<Claim> claimsOf(Route route) {
        return claims.getOrDefault(route, List.of());
    }

    private static Class<?> declaredType(Attribute attribute) {
        return attribute.requireColumn().javaType();
    }

    /** An {@code @SQLDelete} with no marker is most likely a soft delete, and should be refused rather than ignored. */
    private static boolean meantToBeSoft(EntityType type) {
        return type.deleteStyle() != DeleteStyle.PHYSICAL;
    }

    private static boolean carriesSomething(Edge edge) {
        return !edge.pairs().isEmpty() || edge.deletes().matters();
    }
}

package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Stamping;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What to look for when an entity of one type is written.
 *
 * @param properties those that some channel reads or writes
 * @param links the relationships that writing this entity can change, and that matter to DeepSync
 * @param storedLinks the relationships whose join table is this type's table
 * @param indirectSources the synced properties whose changes only the database can tell of
 * @param deltaRollups the roll-ups over it that can follow by deltas, by route
 * @param passesOnAnyChange whether any change at all to a row is passed on
 * @param cachesStaleValues whether an update could put a roll-up in the shared cache that no version says is out of date
 */
public record WatchedAttributes(
        MappedEntity entity,
        List<Tracked> properties,
        List<WrittenLink> links,
        List<Relationship> storedLinks,
        List<Property> indirectSources,
        Map<Route, List<RollupChannel>> deltaRollups,
        boolean passesOnAnyChange,
        boolean cachesStaleValues) {

    /**
     * A property whose changes are recorded.
     *
     * @param twoWay whether it takes values over a two-way relationship
     */
    public record Tracked(Property property, Attribute attribute, boolean twoWay) {}

    /**
     * A relationship that this type writes, and the attributes through which it does.
     *
     * @param collection whether the links go when the entity is removed, even softly
     */
    public record WrittenLink(Route route, List<Attribute> attributes, boolean collection) {}

    /** Null if the type is of no concern to any cascade. */
    static @Nullable WatchedAttributes of(MappedEntity entity, SyncGraph graph, Schema schema) {
        EntityType type = entity.type();
        List<WrittenLink> links = new ArrayList<>();
        for (Route route : graph.routesFrom(type)) {
            if (route.reverse().endsAtKeyHolder() && (isDeclared(graph, route) || graph.endsFollowedLink(route))) {
                links.add(new WrittenLink(route, schema.keyAttributes(route), false));
            }
        }
        for (Association association : schema.associationsFrom(type)) {
            Route route = association.route();
            if (association.owning() && !route.reverse().endsAtKeyHolder() && isDeclared(graph, route)) {
                links.add(new WrittenLink(route, List.of(association.attribute()), true));
            }
        }
        List<Relationship> stored = Lists.filter(
                graph.storage().linksStoredIn(type), relationship -> isDeclared(graph, relationship.leftToRight()));
        if (!type.hasFlag()
                && !type.hasTrash()
                && entity.deletedBy() == null
                && stored.isEmpty()
                && graph.channelsOf(type).isEmpty()
                && !Lists.any(graph.routesFrom(type), route -> isDeclared(graph, route))) {
            return null;
        }
        List<Tracked> properties = entity.attributes().values().stream()
                .filter(attribute -> !attribute.isInId())
                .map(attribute -> {
                    Property property = new Property(type, attribute.path());
                    return new Tracked(
                            property,
                            attribute,
                            Lists.any(
                                    graph.edges(),
                                    edge -> edge.twoWay() && edge.pairs().containsKey(property)));
                })
                .filter(tracked -> graph.uses(tracked.property())
                        && graph.keeperOf(tracked.property()).isEmpty()
                        && !graph.storage().indirect().contains(tracked.property()))
                .toList();
        return new WatchedAttributes(
                entity,
                properties,
                links,
                stored,
                graph.indirectReadersOf(type).sources(),
                graph.deltas().from(type),
                graph.hasIndirectReaders(type)
                        || Lists.any(graph.inputsFrom(type), input -> input.channel() instanceof TouchChannel),
                entity.persister().canWriteToCache()
                        && graph.channelsOf(type, PropertyChannel.class)
                                .anyMatch(channel -> channel.stamping() != Stamping.ALL));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof WatchedAttributes watched && type().equals(watched.type());
    }

    @Override
    public int hashCode() {
        return type().hashCode();
    }

    public EntityType type() {
        return entity.type();
    }

    /** Whether an update that changes these state positions can start a cascade. */
    public boolean canCascade(int[] dirty) {
        Attribute marker = entity.markerAttribute();
        return passesOnAnyChange
                || (marker != null && contains(dirty, marker))
                || Lists.any(properties, tracked -> contains(dirty, tracked.attribute()));
    }

    /** Whether an update can change what the row gives to a roll-up that follows by deltas. */
    public boolean changesShare(int[] dirty) {
        if (deltaRollups.isEmpty()) {
            return false;
        }
        Stream<Attribute> read = deltaRollups.values().stream()
                .flatMap(List::stream)
                .flatMap(rollup -> rollup.sources().get(0).inputs().stream())
                .map(entity::attribute);
        Stream<Attribute> keys = links.stream()
                .filter(link -> !link.collection() && deltaRollups.containsKey(link.route()))
                .flatMap(link -> link.attributes().stream());
        return passesOnAnyChange
                || Stream.concat(Stream.concat(read, keys), Stream.ofNullable(entity.markerAttribute()))
                        .anyMatch(attribute -> contains(dirty, attribute));
    }

    /** Whether an update changes the marker, but by what was loaded neither deletes nor restores the row. */
    public boolean rewritesMarker(@Nullable Object @Nullable [] loaded, @Nullable Object[] values, int[] dirty) {
        Attribute marker = entity.markerAttribute();
        return marker != null
                && loaded != null
                && contains(dirty, marker)
                && !Objects.equals(marker.in(loaded), marker.in(values))
                && Marker.meansLive(marker.in(loaded)) == Marker.meansLive(marker.in(values));
    }

    public static boolean contains(int[] dirty, Attribute attribute) {
        for (int index : dirty) {
            if (index == attribute.stateIndex()) {
                return true;
            }
        }
        return false;
    }

    private static boolean isDeclared(SyncGraph graph, Route route) {
        return !graph.namesOf(route.relationship()).isEmpty()
                || graph.followsLinks(route.relationship())
                || graph.endsAtReadKey(route.relationship().leftToRight().reverse());
    }
}

package io.github.deepsync.internal.graph;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Where one write changes more than the attribute that Hibernate names.
 *
 * @param indirect the properties that any write to their row may change: generated, read-only or mapped twice
 * @param keys for a property whose column is also a foreign key, the routes from its row along that key
 * @param linkEntities for a type whose table is also a join table, the relationships stored there
 * @param linkEntityRoutes for a route through such a table, the routes from that type's rows to the same end
 * @param nullableKeys for a relationship with a foreign key that may be null, the properties that show that key
 * @param databaseCascades the routes along which {@code @OnDelete} has the database remove rows
 */
public record SharedStorage(
        Set<Property> indirect,
        Map<Property, List<Route>> keys,
        Map<EntityType, List<Relationship>> linkEntities,
        Map<Route, List<Route>> linkEntityRoutes,
        Map<Relationship, List<Property>> nullableKeys,
        Set<Route> databaseCascades) {
    public List<Route> keysIn(Property property) {
        return keys.getOrDefault(property, List.of());
    }

    public List<Relationship> linksStoredIn(EntityType type) {
        return linkEntities.getOrDefault(type, List.of());
    }

    public boolean isStoredInEntity(Relationship relationship) {
        return linkEntities.values().stream().anyMatch(stored -> stored.contains(relationship));
    }

    /** For a route from a type whose table is also a join table, the routes through that table to the same end. */
    public List<Route> routesThrough(Route fromLinkEntity) {
        return linkEntityRoutes.isEmpty()
                ? List.of()
                : linkEntityRoutes.entrySet().stream()
                        .filter(twins -> twins.getValue().contains(fromLinkEntity))
                        .map(Map.Entry::getKey)
                        .toList();
    }

    /** A route, and those whose links come and go with its own. */
    public List<Route> withTwins(Route route) {
        List<Route> twins = linkEntityRoutes.get(route);
        return twins == null
                ? List.of(route)
                : Stream.concat(Stream.of(route), twins.stream()).toList();
    }
}

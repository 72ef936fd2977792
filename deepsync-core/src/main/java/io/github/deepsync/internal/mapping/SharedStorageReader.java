package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SharedStorage;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Lifecycle;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Schema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the columns and tables that are generated, or mapped more than once. */
record SharedStorageReader(EntityModel model, Schema schema) {

    SharedStorage read() {
        Set<Property> indirect = new HashSet<>();
        Map<Property, List<Route>> keys = new HashMap<>();
        Map<EntityType, List<Relationship>> linkEntities = new HashMap<>();
        Map<Route, List<Route>> linkEntityRoutes = new HashMap<>();
        Map<Relationship, List<Property>> nullableKeys = new HashMap<>();
        for (MappedEntity entity : model.entities()) {
            entity.attributes().values().stream()
                    .filter(attribute -> isIndirect(entity, attribute))
                    .forEach(attribute -> indirect.add(new Property(entity.type(), attribute.path())));
        }
        model.links().forEach((relationship, link) -> {
            Route route = relationship.leftToRight();
            if (relationship.kind() == Relationship.Kind.OPTIONAL_KEY) {
                schema.keyAttributes(route)
                        .forEach(key -> add(nullableKeys, relationship, new Property(route.from(), key.path())));
            }
            if (link.toLeft() == null) {
                schema.keyAttributes(route).stream()
                        .filter(attribute -> attribute.column() != null)
                        .forEach(attribute -> add(keys, new Property(route.from(), attribute.path()), route));
                return;
            }
            for (MappedEntity entity : model.entities()) {
                if (entity.storage().root().name().equals(link.table())) {
                    add(linkEntities, entity.type(), relationship);
                    Stream.of(route, route.reverse()).forEach(each -> sameKey(entity.type(), each, link)
                            .forEach(twin -> add(linkEntityRoutes, each, twin)));
                }
            }
        });
        return new SharedStorage(indirect, keys, linkEntities, linkEntityRoutes, nullableKeys, databaseCascades());
    }

    private static boolean isIndirect(MappedEntity entity, Attribute attribute) {
        Lifecycle lifecycle = entity.lifecycle();
        return attribute.column() != null
                && (attribute.isReadOnly()
                        || lifecycle.generated().contains(attribute)
                        || lifecycle.stamps().stream()
                                .anyMatch(stamp -> stamp.attribute().equals(attribute)));
    }

    /** The routes from a link entity that follow the column by which a route through its table ends. */
    private Stream<Route> sameKey(EntityType linkEntity, Route route, MappedLink link) {
        List<String> columns =
                Objects.requireNonNull(link.toStartOf(route.reverse())).columns();
        return model.links().entrySet().stream()
                .filter(other -> other.getKey().left().equals(linkEntity)
                        && other.getKey().right().equals(route.to())
                        && other.getValue().toLeft() == null
                        && other.getValue().toRight().columns().equals(columns))
                .map(other -> other.getKey().leftToRight());
    }

    private Set<Route> databaseCascades() {
        return model.links().entrySet().stream()
                .filter(link -> link.getValue().toLeft() == null
                        && model.storages()
                                .deletesInCascade(
                                        link.getValue().table(),
                                        link.getValue().toRight().columns()))
                .map(link -> link.getKey().leftToRight().reverse())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private static <K, V> void add(Map<K, List<V>> index, K key, V value) {
        index.computeIfAbsent(key, unused -> new ArrayList<>()).add(value);
    }
}

package io.github.deepsync.internal.schema;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import java.util.Map;
import java.util.Objects;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Everything physical about one concrete entity type.
 *
 * @param attributes by path, with embeddables taken apart
 * @param flag the {@code @DeletedByCascade} attribute
 * @param hidden whether Hibernate's own queries leave out its soft-deleted rows
 */
public record MappedEntity(
        EntityType type,
        EntityPersister persister,
        Identifier id,
        Storage storage,
        Map<String, Attribute> attributes,
        @Nullable Marker marker,
        @Nullable Attribute flag,
        @Nullable Column tenant,
        boolean hidden,
        Lifecycle lifecycle) {

    public Attribute attribute(Property property) {
        return Objects.requireNonNull(attributes.get(property.path()), property.path());
    }

    public @Nullable Attribute version() {
        return persister.isVersioned()
                ? attributes.get(
                        persister.getVersionMapping().getVersionAttribute().getAttributeName())
                : null;
    }

    /** Null if it has no marker, or one that no attribute shows. */
    public @Nullable Attribute markerAttribute() {
        return marker == null ? null : marker.attribute();
    }

    public Marker requireMarker() {
        return Objects.requireNonNull(marker, type.name());
    }

    /** The key of an entity or proxy of this type's hierarchy, or null if it has no id yet. */
    public @Nullable Key keyOfInstance(Object instance, SharedSessionContractImplementor session) {
        Object instanceId = Identifier.idOfInstance(instance, session);
        return instanceId == null ? null : id.keyOf(instanceId, session);
    }
}

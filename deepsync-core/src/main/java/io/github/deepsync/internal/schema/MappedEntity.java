package io.github.deepsync.internal.schema;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.keys.Key;
import java.util.Collections;
import java.util.List;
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
 * @param hidden whether Hibernate's own queries leave out its soft-deleted rows, and cannot load them
 * @param dynamicUpdate whether Hibernate's updates leave out the columns that it takes for unchanged
 */
public record MappedEntity(
        EntityType type,
        EntityPersister persister,
        Identifier id,
        Storage storage,
        Map<String, Attribute> attributes,
        @Nullable Marker marker,
        @Nullable Attribute flag,
        @Nullable Attribute deletedBy,
        List<KeptValue> kept,
        @Nullable Column tenant,
        boolean hidden,
        boolean dynamicUpdate,
        Lifecycle lifecycle) {

    public Attribute attribute(Property property) {
        return Objects.requireNonNull(attributes.get(property.path()), property.path());
    }

    public @Nullable Attribute version() {
        return persister.isVersioned()
                ? attributes.get(persister.getVersionMapping().getPartName())
                : null;
    }

    /** Null if it has no marker, or one that no attribute shows. */
    public @Nullable Attribute markerAttribute() {
        return marker == null ? null : marker.attribute();
    }

    public Marker requireMarker() {
        return Objects.requireNonNull(marker, type.name());
    }

    /** The key of an entity or proxy of this type's hierarchy, or null if it has no whole id yet. */
    public @Nullable Key keyOfInstance(Object instance, SharedSessionContractImplementor session) {
        Object instanceId = Identifier.idOfInstance(instance, session);
        return instanceId == null ? null : id.keyIfWhole(instanceId, session);
    }

    /** The instance that a session holds for a row, or null. It may be of another type of the hierarchy. */
    public @Nullable Object instanceIn(SharedSessionContractImplementor session, Key key) {
        return session.getPersistenceContextInternal()
                .getEntity(session.generateEntityKey(id.idOf(key, session), persister));
    }

    /** Whether it has a roll-up, or a computed or an enforced value. */
    public boolean keepsDerivedValues() {
        return kept.stream()
                .map(KeptValue::attribute)
                .anyMatch(attribute -> !attribute.equals(flag) && !attribute.equals(deletedBy));
    }

    /** The other attributes that are mapped to a column of this one. */
    public List<Attribute> twinsOf(Attribute attribute) {
        List<String> own = attribute.columnNames();
        return attributes.values().stream()
                .filter(other ->
                        !other.path().equals(attribute.path()) && !Collections.disjoint(other.columnNames(), own))
                .toList();
    }

    /** Whether a loaded entity's marker says that it is deleted. */
    public boolean isMarked(Object instance) {
        Attribute attribute = markerAttribute();
        return attribute != null
                && !Marker.meansLive(attribute.within(persister.getValue(instance, attribute.stateIndex())));
    }
}

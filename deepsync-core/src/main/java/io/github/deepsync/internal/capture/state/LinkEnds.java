package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.EventSource;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Reads from an association's value which rows it links to, without loading anything. */
public record LinkEnds(Schema schema) {

    /** The keys in a reference, a loaded collection or a mapped foreign-key column. */
    public Set<Key> of(EventSource session, Route route, Attribute attribute, @Nullable Object value) {
        if (value == null || !Attribute.isValue(value)) {
            return Set.of();
        }
        MappedEntity other = schema.of(route.to());
        if (attribute.column() != null) {
            List<Column> id = other.id().columns();
            boolean isId = id.size() == 1
                    && id.get(0).javaType().isInstance(value)
                    && schema.of(route.relationship()).toRight().naturalKey() == null;
            return isId ? Set.of(Key.of(List.of(value))) : Set.of();
        }
        Collection<?> instances = !attribute.mapping().isPluralAttributeMapping()
                ? List.of(value)
                : !Hibernate.isInitialized(value) ? List.of() : Association.elementsOf(value);
        Set<Key> keys = new HashSet<>();
        for (Object instance : instances) {
            Key key = instance == null ? null : other.keyOfInstance(instance, session);
            if (key != null) {
                keys.add(key);
            }
        }
        return keys;
    }

    /** The keys in the value that was loaded. A collection has changed in place since, but has kept a snapshot. */
    public Set<Key> formerly(EventSource session, Route route, Attribute attribute, @Nullable Object loaded) {
        return of(
                session,
                route,
                attribute,
                loaded instanceof PersistentCollection<?> collection ? snapshotOf(session, collection) : loaded);
    }

    /** What a collection held when it was loaded, or null if it is new or has not been loaded. */
    public static @Nullable Object snapshotOf(EventSource session, PersistentCollection<?> collection) {
        CollectionEntry entry = session.getPersistenceContextInternal().getCollectionEntry(collection);
        return entry == null || entry.getLoadedPersister() == null ? null : entry.getSnapshot();
    }

    /** The rows that the foreign key of a route refers to in some state of an entity, over any attribute that maps it. */
    public Set<Key> referredTo(EventSource session, Route fromHolder, Object instance, @Nullable Object[] values) {
        EntityPersister holder = schema.of(fromHolder.from()).persister();
        return schema.keyAttributes(fromHolder).stream()
                .filter(key -> !key.isInId())
                .flatMap(key -> of(session, fromHolder, key, key.of(instance, values, holder)).stream())
                .collect(Collectors.toSet());
    }

    /** The keys that were loaded, and that the application has since taken out. */
    public Set<Key> takenOut(
            EventSource session, Route route, Attribute attribute, @Nullable Object loaded, @Nullable Object value) {
        Set<Key> keys = new HashSet<>(formerly(session, route, attribute, loaded));
        keys.removeAll(of(session, route, attribute, value));
        return keys;
    }

    /** Whether the flush will write some collection that an entity owns. */
    public boolean hasChangedCollection(EventSource session, EntityEntry entry, @Nullable Object[] values) {
        @Nullable Object[] loaded = Objects.requireNonNullElse(entry.getLoadedState(), values);
        for (int i = 0; i < values.length; i++) {
            if (entry.getPersister().getAttributeMapping(i) instanceof PluralAttributeMapping plural
                    && !plural.getCollectionDescriptor().isInverse()
                    && isChanged(session, values[i], loaded[i])
                    && !isAsLoaded(values[i], loaded[i], plural)) {
                return true;
            }
        }
        return false;
    }

    /** Whether a collection was changed, replaced, or is new. */
    @SuppressWarnings("ReferenceEquality")
    public static boolean isChanged(EventSource session, @Nullable Object value, @Nullable Object loaded) {
        if (!(value instanceof PersistentCollection<?> collection)) {
            return value != loaded;
        }
        CollectionEntry entry = session.getPersistenceContextInternal().getCollectionEntry(collection);
        return collection.isDirty()
                || (entry != null && entry.getLoadedPersister() == null)
                || (value != loaded && loaded != LazyPropertyInitializer.UNFETCHED_PROPERTY);
    }

    /** The keys that are in one set only. */
    public static Set<Key> difference(Set<Key> a, Set<Key> b) {
        return Stream.concat(
                        a.stream().filter(key -> !b.contains(key)), b.stream().filter(key -> !a.contains(key)))
                .collect(Collectors.toSet());
    }

    /** A merge leaves a collection dirty though it has put the same elements back. */
    @SuppressWarnings("ReferenceEquality")
    private static boolean isAsLoaded(@Nullable Object value, @Nullable Object loaded, PluralAttributeMapping plural) {
        return value == loaded
                && value instanceof PersistentCollection<?> collection
                && collection.wasInitialized()
                && collection.getStoredSnapshot() != null
                && collection.equalsSnapshot(plural.getCollectionDescriptor());
    }
}

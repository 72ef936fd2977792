package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Identifier;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.EventSource;
import org.hibernate.proxy.HibernateProxy;
import org.jspecify.annotations.Nullable;

/**
 * Takes deleted rows out of the associations of loaded entities, without making those dirty. Left in, a removed entity
 * fails the flush as a transient reference, or is inserted again by {@code CascadeType.PERSIST}.
 */
public final class References {

    private final Schema schema;
    private final EventSource session;

    public References(Schema schema, EventSource session) {
        this.schema = schema;
        this.session = session;
    }

    /**
     * For entities that the application has removed, before the flush that deletes them. An association that cascades
     * {@code PERSIST} is left alone: JPA has it cancel the removal.
     */
    public void forgetRemoved(EntityType type, Collection<Key> keys, Predicate<Association> concerned) {
        forget(type, keys, association -> concerned.test(association) && !association.cascadesPersist(), true);
    }

    void forgetHidden(EntityType type, Collection<Key> keys) {
        forget(type, keys, association -> true, true);
    }

    void forgetDestroyed(EntityType type, Collection<Key> keys) {
        forget(type, keys, association -> true, false);
    }

    /** A stand-in for a row that Hibernate cannot or must not load. It keeps the foreign key, as null would not. */
    static @Nullable Object standIn(MappedEntity entity, Object id, EventSource session) {
        return entity.persister().hasProxy() ? entity.persister().createProxy(id, session) : null;
    }

    private void forget(EntityType type, Collection<Key> keys, Predicate<Association> concerned, boolean keepKey) {
        Map<EntityType, List<Association>> byOwner = schema.associationsInto(type).stream()
                .filter(association ->
                        concerned.test(association) && !association.attribute().isInId())
                .collect(
                        Collectors.groupingBy(association -> association.route().from()));
        if (byOwner.isEmpty()) {
            return;
        }
        MappedEntity target = schema.of(type);
        Set<Key> gone = keys instanceof HashSet<Key> set ? set : new HashSet<>(keys);
        Function<@Nullable Object, @Nullable Key> keyOf =
                value -> value == null ? null : target.keyOfInstance(value, session);
        for (Map.Entry<Object, EntityEntry> managed :
                session.getPersistenceContextInternal().reentrantSafeEntityEntries()) {
            MappedEntity owner = schema.find(managed.getValue().getPersister());
            Object instance = managed.getKey();
            if (owner == null
                    || managed.getValue().getStatus().isDeletedOrGone()
                    || !byOwner.containsKey(owner.type())
                    || !Hibernate.isInitialized(instance)) {
                continue;
            }
            Object[] state = owner.persister().getValues(instance);
            for (Association association : byOwner.getOrDefault(owner.type(), List.of())) {
                Object value = association.attribute().in(state);
                if (value instanceof PersistentCollection<?> collection) {
                    drop(collection, association, gone, keyOf);
                } else if (!association.isPlural()
                        && value != LazyPropertyInitializer.UNFETCHED_PROPERTY
                        && gone.contains(keyOf.apply(value))) {
                    replace(instance, association, target, Objects.requireNonNull(value), keepKey);
                }
            }
        }
    }

    private void replace(Object owner, Association association, MappedEntity target, Object value, boolean keepKey) {
        boolean keeps = keepKey && association.owning();
        if (keeps && value instanceof HibernateProxy && !association.cascadesPersist()) {
            return;
        }
        Object standIn = keeps
                ? standIn(target, Objects.requireNonNull(Identifier.idOfInstance(value, session)), session)
                : null;
        if (standIn instanceof HibernateProxy proxy && !association.cascadesPersist()) {
            proxy.getHibernateLazyInitializer().setImplementation(value);
        }
        Attribute attribute = association.attribute();
        EntityEntry entry = session.getPersistenceContextInternal().getEntry(owner);
        @Nullable Object[] loadedState = entry.getLoadedState();
        Object loaded = loadedState == null ? value : attribute.in(loadedState);
        // A reference that the application has only just set must still be written, or refused.
        if (loaded != null
                && loaded != LazyPropertyInitializer.UNFETCHED_PROPERTY
                && Objects.equals(target.keyOfInstance(loaded, session), target.keyOfInstance(value, session))) {
            Entities.show(session, owner, attribute, standIn);
        }
    }

    /**
     * The snapshot loses the same elements, so that Hibernate sees no change and deletes no join row. It keeps those that
     * the application took out itself: that is an unlink, and must still be written.
     */
    @SuppressWarnings("unchecked")
    private static void drop(
            PersistentCollection<?> collection,
            Association association,
            Set<Key> gone,
            Function<@Nullable Object, @Nullable Key> keyOf) {
        if (!collection.wasInitialized()) {
            return;
        }
        boolean wasDirty = collection.isDirty();
        Object snapshot = collection.getStoredSnapshot();
        if (collection instanceof List<?> list
                && Objects.requireNonNull(association.collection()).hasIndex()) {
            List<@Nullable Object> stored = snapshot == null ? List.of() : (List<@Nullable Object>) snapshot;
            for (int i = 0; i < Math.min(list.size(), stored.size()); i++) {
                Key key = keyOf.apply(list.get(i));
                if (gone.contains(key) && Objects.equals(key, keyOf.apply(stored.get(i)))) {
                    ((List<@Nullable Object>) list).set(i, null);
                    stored.set(i, null);
                }
            }
        } else {
            Set<@Nullable Key> dropped = Association.elementsOf(collection).stream()
                    .map(keyOf)
                    .filter(gone::contains)
                    .collect(Collectors.toSet());
            Stream.of(collection, snapshot).forEach(each -> Association.elementsOf(each)
                    .removeIf(element -> dropped.contains(keyOf.apply(element))));
        }
        if (!wasDirty) {
            collection.clearDirty();
        }
    }
}

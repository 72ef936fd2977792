package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Identifier;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.jspecify.annotations.Nullable;

/**
 * Takes deleted rows out of the associations of loaded entities, without making those dirty. Left in, a removed entity
 * fails the flush as a transient reference, or is inserted again by {@code CascadeType.PERSIST}.
 *
 * <p>It looks through the session once for each type, so it serves only while no association is being changed.
 */
public final class ReferenceCleaner {

    private record Referrer(Object owner, Object value) {}

    private final Schema schema;
    private final EventSource session;
    private final IdentityHashMap<Association, Map<Key, List<Referrer>>> index = new IdentityHashMap<>();

    public ReferenceCleaner(Schema schema, EventSource session) {
        this.schema = schema;
        this.session = session;
    }

    /**
     * For entities that the application has removed, before the flush that deletes them. An association that cascades
     * {@code PERSIST} is left alone, since JPA has it cancel the removal. So is any other inverse collection, which troubles
     * nobody. The references of an entity in the trash never count, as JPA would have removed it before.
     *
     * @param goingToo entities that JPA would have removed as well, and none of whose references may therefore count
     */
    public void forgetRemoved(
            EntityType type, Collection<Key> keys, Predicate<Association> concerned, Set<Object> goingToo) {
        Predicate<Association> inAll = association -> concerned.test(association) && !association.cascadesPersist();
        forget(
                type,
                keys,
                association -> (association.owning() || !association.isPlural() || association.cascadesPersist())
                        && (inAll.test(association)
                                || association.route().from().hasTrash()),
                (association, owner) -> inAll.test(association)
                        || goingToo.contains(owner)
                        || isInTrash(association.route().from(), owner),
                true);
    }

    /** Takes in an entity that was loaded after the look through the session, as the children of an orphan are. */
    public void loaded(EntityType type, Object instance) {
        index.forEach((association, referrers) -> {
            if (association.route().from().equals(type)) {
                note(association, instance, referrers);
            }
        });
    }

    /** Takes a removed entity out of the associations of some owners, and looks at no others. */
    public void forgetIn(Collection<Object> owners, MappedEntity entity, Object removed) {
        schema.associationsInto(entity.type()).forEach(association -> index.put(association, new HashMap<>()));
        for (Object owner : owners) {
            EntityEntry entry = session.getPersistenceContextInternal().getEntry(owner);
            MappedEntity mapped = entry == null ? null : schema.find(entry.getPersister());
            if (entry != null && mapped != null && !entry.getStatus().isDeletedOrGone()) {
                loaded(mapped.type(), owner);
            }
        }
        forgetGone(entity.type(), Set.of(Objects.requireNonNull(entity.keyOfInstance(removed, session))), true);
    }

    /** For rows that the session can no longer load. A reference to one that is only hidden keeps its foreign key. */
    public void forgetGone(EntityType type, Collection<Key> keys, boolean hidden) {
        forget(type, keys, association -> true, (association, owner) -> true, hidden);
    }

    /** A stand-in for a row that Hibernate cannot or must not load. It keeps the foreign key, as null would not. */
    static @Nullable Object standIn(MappedEntity entity, Object id, EventSource session) {
        return entity.persister().hasProxy() ? entity.persister().createProxy(id, session) : null;
    }

    private boolean isInTrash(EntityType type, Object instance) {
        return type.hasTrash() && schema.of(type).isMarked(instance);
    }

    private void forget(
            EntityType type,
            Collection<Key> keys,
            Predicate<Association> concerned,
            BiPredicate<Association, Object> inOwner,
            boolean keepKey) {
        MappedEntity target = schema.of(type);
        Set<Key> gone = keys instanceof Set<Key> set ? set : KeySet.of(keys);
        Set<Object> done = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Association association : schema.associationsInto(type)) {
            if (!concerned.test(association) || association.attribute().isInId()) {
                continue;
            }
            Map<Key, List<Referrer>> referrers = index.computeIfAbsent(association, this::referrersBy);
            for (Key key : referrers.size() < gone.size() ? referrers.keySet() : gone) {
                for (Referrer referrer :
                        gone.contains(key) ? referrers.getOrDefault(key, List.of()) : List.<Referrer>of()) {
                    if (!inOwner.test(association, referrer.owner())) {
                        continue;
                    }
                    if (!(referrer.value() instanceof PersistentCollection<?> collection)) {
                        replace(referrer.owner(), association, target, referrer.value(), keepKey);
                    } else if (done.add(collection)) {
                        LoadedCollections.drop(
                                collection,
                                association,
                                gone,
                                element -> element == null ? null : target.keyOfInstance(element, session));
                    }
                }
            }
        }
    }

    private Map<Key, List<Referrer>> referrersBy(Association association) {
        EntityPersister owner = schema.of(association.route().from()).persister();
        Map<Key, List<Referrer>> referrers = new HashMap<>();
        for (Map.Entry<Object, EntityEntry> managed :
                session.getPersistenceContextInternal().reentrantSafeEntityEntries()) {
            if (managed.getValue().getPersister() == owner
                    && !managed.getValue().getStatus().isDeletedOrGone()
                    && Hibernate.isInitialized(managed.getKey())) {
                note(association, managed.getKey(), referrers);
            }
        }
        return referrers;
    }

    private void note(Association association, Object instance, Map<Key, List<Referrer>> referrers) {
        Object value = association
                .attribute()
                .in(schema.of(association.route().from()).persister().getValues(instance));
        if (value == null || value == LazyPropertyInitializer.UNFETCHED_PROPERTY) {
            return;
        }
        Collection<?> linked = !association.isPlural()
                ? List.of(value)
                : value instanceof PersistentCollection<?> collection && collection.wasInitialized()
                        ? Association.elementsOf(value)
                        : List.of();
        Referrer referrer = new Referrer(instance, value);
        for (Object other : linked) {
            Key key = other == null ? null : schema.of(association.route().to()).keyOfInstance(other, session);
            if (key != null) {
                referrers.computeIfAbsent(key, unused -> new ArrayList<>()).add(referrer);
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
            PersistenceContextPatcher.show(session, owner, attribute, standIn);
        }
    }
}

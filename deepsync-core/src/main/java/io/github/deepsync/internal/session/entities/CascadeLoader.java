package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FlushModeType;
import jakarta.persistence.LockModeType;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.hibernate.CacheMode;
import org.hibernate.Filter;
import org.hibernate.Hibernate;
import org.hibernate.LockMode;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.EventSource;
import org.hibernate.jpa.HibernateHints;
import org.hibernate.jpa.SpecHints;

/** Loads the entities of a cascade's rows, whatever filters are on and whichever of their parents are hidden by now. */
record CascadeLoader(Schema schema, EventSource session, RowReader reader) {

    /** Rows that Hibernate hides cannot be loaded, and are missing. */
    Map<Key, Object> load(MappedEntity entity, List<Key> keys) {
        Map<String, Filter> filters = session.getLoadQueryInfluencers().getEnabledFilters();
        Map<String, Filter> suspended = new HashMap<>(filters);
        suspended.keySet().retainAll(ApplicationFilters.enabledIn(session));
        suspended.keySet().forEach(filters::remove);
        try {
            Map<Key, Object> found = new LinkedHashMap<>();
            add(entity, HibernateVersions.load(session, entity.persister(), idsOf(entity, keys)), found);
            List<Key> missing =
                    keys.stream().filter(key -> !found.containsKey(key)).toList();
            if (!missing.isEmpty()) {
                add(entity, loadWithoutParents(entity, missing), found);
            }
            return found;
        } finally {
            suspended.forEach(filters::put);
        }
    }

    /**
     * Hibernate loads an eager, required parent by an inner join, which loses the child if the parent is hidden. An empty
     * fetch graph makes the parent lazy, unless it has {@code @SoftDelete}. Such a parent is kept from being looked for by
     * an empty instance in the session, and left null.
     */
    private List<Object> loadWithoutParents(MappedEntity entity, List<Key> keys) {
        List<Association> neverLazy = schema.associationsFrom(entity.type()).stream()
                .filter(association -> !association.isPlural()
                        && association.owning()
                        && !association.attribute().isInId()
                        && schema.of(association.route().to()).persister().getSoftDeleteMapping() != null)
                .toList();
        Set<Object> blanks = Collections.newSetFromMap(new IdentityHashMap<>());
        try {
            neverLazy.forEach(association -> addBlanks(association.route(), keys, blanks));
            List<Object> loaded = query(entity, keys);
            for (Object instance : loaded) {
                Object[] state = entity.persister().getValues(Hibernate.unproxy(instance));
                neverLazy.stream()
                        .map(Association::attribute)
                        .filter(attribute -> blanks.contains(attribute.in(state)))
                        .forEach(attribute ->
                                PersistenceContextPatcher.show(session, Hibernate.unproxy(instance), attribute, null));
            }
            return loaded;
        } finally {
            blanks.forEach(blank -> PersistenceContextPatcher.evict(session, blank));
        }
    }

    private void addBlanks(Route toParents, List<Key> children, Set<Object> blanks) {
        MappedEntity parent = schema.of(toParents.to());
        PersistenceContext context = session.getPersistenceContextInternal();
        for (Key key : reader.reach(toParents, children, Liveness.ANY)) {
            Object id = parent.id().idOf(key, session);
            EntityKey place = session.generateEntityKey(id, parent.persister());
            if (context.getEntityHolder(place) == null) {
                Object blank = parent.persister().instantiate(id, session);
                context.addEntity(
                        blank, Status.READ_ONLY, null, place, null, LockMode.NONE, true, parent.persister(), true);
                blanks.add(blank);
            }
        }
    }

    private List<Object> query(MappedEntity entity, List<Key> keys) {
        EntityManager manager = session;
        return manager.createQuery(
                        "select e from " + entity.persister().getEntityName() + " e where id(e) in :ids", Object.class)
                .setParameter("ids", idsOf(entity, keys))
                .setFlushMode(FlushModeType.COMMIT)
                // A row that was committed after the snapshot is found only by a locking read.
                .setLockMode(reader.isAheadOfPlainReads() ? LockModeType.PESSIMISTIC_READ : LockModeType.NONE)
                .setHint(
                        SpecHints.HINT_SPEC_FETCH_GRAPH,
                        manager.createEntityGraph(entity.type().javaType()))
                .setHint(HibernateHints.HINT_CACHE_MODE, CacheMode.IGNORE)
                .getResultList();
    }

    private void add(MappedEntity entity, List<Object> loaded, Map<Key, Object> into) {
        for (Object each : loaded) {
            Object instance = Hibernate.unproxy(each);
            Hibernate.initialize(instance);
            into.put(Objects.requireNonNull(entity.keyOfInstance(instance, session)), instance);
        }
    }

    private List<Object> idsOf(MappedEntity entity, List<Key> keys) {
        return keys.stream().map(key -> entity.id().idOf(key, session)).toList();
    }
}

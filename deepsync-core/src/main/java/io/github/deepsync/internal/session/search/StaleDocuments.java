package io.github.deepsync.internal.session.search;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.bridge.SearchListener;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.hibernate.CacheMode;
import org.hibernate.FlushMode;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.EventSource;

/**
 * The entities of one transaction whose documents may embed a deleted row, or lack a restored one. Search indexes what a loaded
 * association holds, and a delete or a restore leaves that as it is. So they are indexed once more at the commit, from copies that
 * a second session loads on the same connection.
 */
public final class StaleDocuments {
    private static final int BATCH = 1_000;

    private final GroupedKeys<EntityType> owners = new GroupedKeys<>();

    /** Notes the session's entities that have loaded an association which leaves out the deleted rows of some types. */
    public void note(EventSource session, Schema schema, SearchIndex search, Predicate<EntityType> types) {
        if (search.listenerOf(session.getFactory()) == null) {
            return;
        }
        for (Map.Entry<Object, EntityEntry> managed :
                session.getPersistenceContextInternal().reentrantSafeEntityEntries()) {
            MappedEntity owner = schema.find(managed.getValue().getPersister());
            if (owner != null
                    && search.follows(owner)
                    && managed.getValue().isExistsInDatabase()
                    && Hibernate.isInitialized(managed.getKey())
                    && schema.associationsFrom(owner.type()).stream()
                            .anyMatch(association ->
                                    types.test(association.route().to())
                                            && search.follows(schema.of(
                                                    association.route().to()))
                                            && showsMembers(association, owner, managed.getKey()))) {
                owners.add(owner.type(), owner.id().keyOf(managed.getValue().getId(), session));
            }
        }
    }

    /** To be called once the transaction has written all that it will. */
    public void reindex(EventSource session, Schema schema, SearchIndex search) {
        SearchListener listener = owners.isEmpty() ? null : search.listenerOf(session.getFactory());
        if (listener == null || !listener.hasPendingChanges(session)) {
            return;
        }
        listener.buildDocuments(session);
        try (Session second = session.sessionWithOptions().connection().openSession()) {
            second.setHibernateFlushMode(FlushMode.MANUAL);
            second.setCacheMode(CacheMode.IGNORE);
            owners.drain((type, keys) -> Batches.of(keys, BATCH).forEach(batch -> {
                MappedEntity entity = schema.of(type);
                List<Object> ids = batch.stream()
                        .map(key -> entity.id().idOf(key, session))
                        .toList();
                for (Object copy : HibernateVersions.load(second.unwrap(EventSource.class), entity.persister(), ids)) {
                    listener.reindex(copy, second.getIdentifier(copy), entity.persister(), session);
                }
                listener.buildDocuments(session);
                second.clear();
            }));
        }
    }

    /** A reference that holds the foreign key goes on showing a deleted row. */
    private static boolean showsMembers(Association association, MappedEntity owner, Object instance) {
        if (!association.isPlural()) {
            return !association.owning();
        }
        Object collection = association.attribute().in(owner.persister().getValues(instance));
        return Attribute.isValue(collection) && Hibernate.isInitialized(collection);
    }
}

package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import org.hibernate.Hibernate;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** The entities with {@code @Deleted} that have been added to a collection which removes orphans, and are not flushed there yet. */
final class Adoptions {
    private final Set<Object> adopted = Collections.newSetFromMap(new IdentityHashMap<>());

    private Adoptions(Schema schema, EventSource session) {
        PersistenceContext context = session.getPersistenceContextInternal();
        for (Map.Entry<Object, EntityEntry> managed : context.reentrantSafeEntityEntries()) {
            EntityEntry entry = managed.getValue();
            MappedEntity parent = schema.find(entry.getPersister());
            if (parent == null || entry.getStatus() != Status.MANAGED) {
                continue;
            }
            for (Association association : schema.associationsFrom(parent.type())) {
                if (association.isPlural()
                        && association.removesOrphans()
                        && association.route().to().hasTrash()) {
                    note(
                            association
                                    .attribute()
                                    .within(parent.persister()
                                            .getValue(
                                                    managed.getKey(),
                                                    association.attribute().stateIndex())),
                            context);
                }
            }
        }
    }

    /** Looks through the session once for each flush. */
    static boolean include(Object instance, Schema schema, SessionState state) {
        if (state.removed.adoptions == null) {
            state.removed.adoptions = new Adoptions(schema, state.session);
        }
        return state.removed.adoptions.adopted.contains(instance);
    }

    private void note(@Nullable Object value, PersistenceContext context) {
        Set<Object> stored = Collections.newSetFromMap(new IdentityHashMap<>());
        if (value instanceof PersistentCollection<?> collection) {
            if (!collection.wasInitialized()) {
                collection.queuedAdditionIterator().forEachRemaining(this::adopt);
                return;
            }
            CollectionEntry entry = context.getCollectionEntry(collection);
            if (entry != null && entry.getLoadedPersister() != null) {
                stored.addAll(Association.elementsOf(collection.getStoredSnapshot()));
            }
        }
        Association.elementsOf(value).stream()
                .filter(element -> !stored.contains(element))
                .forEach(this::adopt);
    }

    private void adopt(@Nullable Object element) {
        if (element != null && Hibernate.isInitialized(element)) {
            adopted.add(Hibernate.unproxy(element));
        }
    }
}

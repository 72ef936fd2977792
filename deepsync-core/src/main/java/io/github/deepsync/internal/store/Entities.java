package io.github.deepsync.internal.store;

import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import java.util.Arrays;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SelfDirtinessTracker;
import org.hibernate.event.internal.EvictVisitor;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.descriptor.java.MutabilityPlan;
import org.jspecify.annotations.Nullable;

/** Two things done to one managed entity behind the back of Hibernate's events. */
final class Entities {

    private Entities() {}

    /** Makes it look as if the entity had been loaded with this value. An edit that is not flushed yet stands. */
    static void show(EventSource session, Object instance, Attribute attribute, @Nullable Object value) {
        EntityEntry entry = session.getPersistenceContextInternal().getEntry(instance);
        EntityPersister persister = entry.getPersister();
        int index = attribute.stateIndex();
        // Null when the entity is read-only.
        @Nullable Object[] loadedState = entry.getLoadedState();
        if (loadedState != null
                && loadedState[index] == LazyPropertyInitializer.UNFETCHED_PROPERTY
                && !isFetched(instance, attribute)) {
            return;
        }
        String[] edits = instance instanceof SelfDirtinessTracker tracker
                ? tracker.$$_hibernate_getDirtyAttributes()
                : new String[0];
        Object outer = persister.getValue(instance, index);
        if (loadedState == null || !isEdited(attribute, attribute.in(loadedState), attribute.within(outer))) {
            persister.setValue(instance, index, attribute.replacedIn(outer, copy(attribute, value), session));
        }
        if (loadedState != null) {
            loadedState[index] = attribute.replacedIn(loadedState[index], copy(attribute, value), session);
        }
        if (attribute.mapping()
                == (persister.isVersioned() ? persister.getVersionMapping().getVersionAttribute() : null)) {
            entry.postUpdate(instance, loadedState, value);
        }
        if (instance instanceof SelfDirtinessTracker tracker) {
            tracker.$$_hibernate_clearDirtyAttributes();
            Arrays.stream(edits).forEach(tracker::$$_hibernate_trackChange);
        }
    }

    /** Takes an entity out of the session. Unlike {@code detach}, it does not cascade to the application's entities. */
    static void evict(EventSource session, Object instance) {
        PersistenceContext context = session.getPersistenceContextInternal();
        EntityEntry entry = context.getEntry(instance);
        if (entry == null) {
            return;
        }
        EntityPersister persister = entry.getPersister();
        if (persister.hasNaturalIdentifier()) {
            context.getNaturalIdResolutions().handleEviction(entry.getId(), instance, persister);
        }
        if (persister.hasCollections()) {
            new EvictVisitor(session, instance)
                    .processEntityPropertyValues(persister.getValues(instance), persister.getPropertyTypes());
        }
        context.removeProxy(entry.getEntityKey());
        context.removeEntityHolder(entry.getEntityKey());
        context.removeEntry(instance);
    }

    private static boolean isFetched(Object instance, Attribute attribute) {
        return Hibernate.isPropertyInitialized(instance, attribute.path().split("\\.", -1)[0]);
    }

    private static boolean isEdited(Attribute attribute, @Nullable Object loaded, @Nullable Object current) {
        Column column = attribute.column();
        return column != null && loaded != LazyPropertyInitializer.UNFETCHED_PROPERTY && !column.same(loaded, current);
    }

    /** A mutable value must not be shared between entities, nor with the state that dirty checking compares it to. */
    @SuppressWarnings("unchecked")
    private static @Nullable Object copy(Attribute attribute, @Nullable Object value) {
        return value == null || attribute.column() == null
                ? value
                : ((MutabilityPlan<Object>)
                                attribute.mapping().getAttributeMetadata().getMutabilityPlan())
                        .deepCopy(value);
    }
}

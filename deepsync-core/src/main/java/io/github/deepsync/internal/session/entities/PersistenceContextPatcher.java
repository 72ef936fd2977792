package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SelfDirtinessTracker;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.descriptor.java.MutabilityPlan;
import org.jspecify.annotations.Nullable;

/** What is done to one managed entity behind the back of Hibernate's events. */
public final class PersistenceContextPatcher {

    private PersistenceContextPatcher() {}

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
        List<String> edits = trackedEdits(instance);
        Object outer = persister.getValue(instance, index);
        if (loadedState == null || !isEdited(attribute, attribute.in(loadedState), attribute.within(outer))) {
            ReplacedEmbeddables.set(session, persister, instance, attribute, copy(attribute, value));
        }
        if (loadedState != null) {
            loadedState[index] = attribute.replacedIn(loadedState[index], copy(attribute, value), session);
        }
        if (attribute.mapping()
                == (persister.isVersioned() ? persister.getVersionMapping().getVersionAttribute() : null)) {
            entry.postUpdate(instance, loadedState, value);
        }
        trackOnly(instance, edits);
    }

    /** Has the session take some positions of a state as stored. Edits to the others are still to be flushed. */
    public static void settle(EventSource session, Object instance, @Nullable Object[] state, int[] positions) {
        EntityEntry entry = session.getPersistenceContextInternal().getEntry(instance);
        @Nullable Object[] loadedState = entry.getLoadedState();
        List<String> edits = new ArrayList<>(trackedEdits(instance));
        for (int position : positions) {
            if (loadedState != null
                    && !entry.getPersister().getAttributeMapping(position).isPluralAttributeMapping()) {
                loadedState[position] = state[position];
                edits.remove(entry.getPersister().getPropertyNames()[position]);
            }
        }
        trackOnly(instance, edits);
    }

    /** Tells an enhanced entity that an attribute has been set. One that is back at its loaded value is no edit. */
    static void track(EventSource session, Object instance, Attribute attribute) {
        if (!(instance instanceof SelfDirtinessTracker)) {
            return;
        }
        EntityEntry entry = session.getPersistenceContextInternal().getEntry(instance);
        int index = attribute.stateIndex();
        @Nullable Object[] loaded = entry.getLoadedState();
        String name = entry.getPersister().getPropertyNames()[index];
        List<String> edits = new ArrayList<>(trackedEdits(instance));
        edits.remove(name);
        if (loaded == null
                || !Attribute.isValue(loaded[index])
                || attribute
                        .stateType()
                        .isDirty(loaded[index], entry.getPersister().getValue(instance, index), session)) {
            edits.add(name);
        }
        trackOnly(instance, edits);
    }

    static boolean isDirty(EventSource session, Object instance) {
        EntityEntry entry = session.getPersistenceContextInternal().getEntry(instance);
        if (entry == null || entry.getLoadedState() == null || !Hibernate.isInitialized(instance)) {
            return false;
        }
        Object[] state = entry.getPersister().getValues(instance);
        return entry.getPersister().findDirty(state, entry.getLoadedState(), instance, session) != null
                || Arrays.stream(state)
                        .anyMatch(value -> value instanceof PersistentCollection<?> collection && collection.isDirty());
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
            HibernateInternals.evictCollections(session, instance, persister);
        }
        context.removeProxy(entry.getEntityKey());
        context.removeEntityHolder(entry.getEntityKey());
        context.removeEntry(instance);
    }

    /** An enhanced entity keeps its own list of the attributes that were set. */
    private static List<String> trackedEdits(Object instance) {
        return instance instanceof SelfDirtinessTracker tracker
                ? List.of(tracker.$$_hibernate_getDirtyAttributes())
                : List.of();
    }

    private static void trackOnly(Object instance, List<String> edits) {
        if (instance instanceof SelfDirtinessTracker tracker) {
            tracker.$$_hibernate_clearDirtyAttributes();
            edits.forEach(tracker::$$_hibernate_trackChange);
        }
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

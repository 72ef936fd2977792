package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.capture.state.WatchedTypes;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.StoredRow;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.bytecode.enhance.spi.interceptor.EnhancementAsProxyLazinessInterceptor;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistentAttributeInterceptable;
import org.hibernate.engine.spi.SelfDirtinessTracker;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.EventSource;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.BasicType;
import org.jspecify.annotations.Nullable;

/**
 * Loads what bytecode enhancement has let the application overwrite unread: an entity that was only a reference, or a
 * lazy attribute. Without the former values, nobody could tell what a flush changes.
 */
public final class EnhancedEntities {

    private final CascadeTrigger trigger;
    private final Schema schema;
    private final WatchedTypes watchedTypes;
    private final boolean any;

    public EnhancedEntities(Schema schema, CascadeTrigger trigger, WatchedTypes watchedTypes) {
        this.schema = schema;
        this.trigger = trigger;
        this.watchedTypes = watchedTypes;
        this.any = schema.entities().stream()
                .anyMatch(entity ->
                        entity.persister().getBytecodeEnhancementMetadata().isEnhancedForLazyLoading());
    }

    /** To be called before a flush cascades, since loading adds to the session. */
    void loadOverwritten(SessionState state) {
        if (!any) {
            return;
        }
        Map<WatchedAttributes.Tracked, Map<Key, EntityEntry>> unread = new LinkedHashMap<>();
        for (Map.Entry<Object, EntityEntry> managed :
                state.session.getPersistenceContextInternal().reentrantSafeEntityEntries()) {
            Object instance = managed.getKey();
            MappedEntity entity = schema.find(managed.getValue().getPersister());
            if (entity == null
                    || managed.getValue().getStatus() != Status.MANAGED
                    || !(instance instanceof PersistentAttributeInterceptable enhanced)) {
                continue;
            }
            if (enhanced.$$_hibernate_getInterceptor() instanceof EnhancementAsProxyLazinessInterceptor reference
                    && reference.hasWrittenFieldNames()) {
                loadBeneathEdits(entity.persister(), (SelfDirtinessTracker) instance, state.session);
            }
            noteUnread(state, entity, instance, unread);
        }
        unread.forEach((tracked, entries) -> {
            for (StoredRow row : trigger.rowsOf(state).reader().read(tracked.property(), entries.keySet())) {
                Objects.requireNonNull(entries.get(row.key()))
                                .getLoadedState()[tracked.attribute().stateIndex()] =
                        row.value();
            }
        });
    }

    /** Without dynamic updates Hibernate would have loaded it before the first edit, with the lazy group of that. */
    private static void loadBeneathEdits(
            EntityPersister persister, SelfDirtinessTracker instance, EventSource session) {
        Map<AttributeMapping, @Nullable Object> edits = new LinkedHashMap<>();
        for (String path : instance.$$_hibernate_getDirtyAttributes()) {
            AttributeMapping attribute = persister.findAttributeMapping(path.split("\\.", -1)[0]);
            edits.put(attribute, attribute.getValue(instance));
        }
        Hibernate.initialize(instance);
        for (AttributeMapping attribute : edits.keySet()) {
            if (!Hibernate.isPropertyInitialized(instance, attribute.getAttributeName())) {
                ((LazyPropertyInitializer) persister)
                        .initializeLazyProperty(attribute.getAttributeName(), instance, session);
            }
        }
        edits.forEach((attribute, value) -> {
            attribute.setValue(instance, value);
            instance.$$_hibernate_trackChange(attribute.getAttributeName());
        });
    }

    private void noteUnread(
            SessionState state,
            MappedEntity entity,
            Object instance,
            Map<WatchedAttributes.Tracked, Map<Key, EntityEntry>> unread) {
        WatchedAttributes watched = watchedTypes.of(entity.persister());
        EntityEntry entry = state.session.getPersistenceContextInternal().getEntry(instance);
        @Nullable Object[] loaded = entry.getLoadedState();
        if (watched == null || loaded == null) {
            return;
        }
        for (WatchedAttributes.Tracked tracked : watched.properties()) {
            Attribute attribute = tracked.attribute();
            if (loaded[attribute.stateIndex()] == LazyPropertyInitializer.UNFETCHED_PROPERTY
                    && attribute.stateType() instanceof BasicType<?>
                    && Hibernate.isPropertyInitialized(instance, attribute.path())) {
                unread.computeIfAbsent(tracked, unused -> new HashMap<>())
                        .put(entity.id().keyOf(entry.getId(), state.session), entry);
            }
        }
    }
}

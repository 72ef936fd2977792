package io.github.deepsync.internal.capture.remove;

import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.LinkEnds;
import io.github.deepsync.internal.capture.state.MergedCopy;
import io.github.deepsync.internal.capture.state.RemoveCall;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.ReferenceCleaner;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.DeleteEvent;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.jspecify.annotations.Nullable;

/** Makes {@code EntityManager.remove} safe for entities that others in the session still refer to, or that cascade. */
public final class RemoveInterceptor {
    private final SyncGraph graph;
    private final Schema schema;
    private final CascadeTrigger trigger;
    private final LinkEnds ends;
    private final KeptLinks keptLinks;
    private final Set<EntityType> tracked;

    /** Those, and the types that an entity may refer to which stays in the session once it is deleted. */
    private final Set<EntityType> watched;

    public RemoveInterceptor(
            SyncGraph graph,
            Schema schema,
            CascadeTrigger trigger,
            KeptLinks keptLinks,
            Collection<WatchedAttributes> watchedTypes) {
        this.graph = graph;
        this.schema = schema;
        this.trigger = trigger;
        this.ends = new LinkEnds(schema);
        this.keptLinks = keptLinks;
        this.tracked = watchedTypes.stream().map(WatchedAttributes::type).collect(Collectors.toUnmodifiableSet());
        this.watched = schema.entities().stream()
                .map(MappedEntity::type)
                .filter(type -> tracked.contains(type)
                        || schema.associationsInto(type).stream()
                                .anyMatch(association ->
                                        association.route().from().hasTrash()))
                .collect(Collectors.toUnmodifiableSet());
    }

    /** Runs Hibernate's handling of one {@code remove}, which may cascade to further ones. */
    void around(SessionState state, DeleteEvent event, Consumer<DeleteEvent> remove) {
        PersistenceContext context = state.session.getPersistenceContextInternal();
        RemoveCall outer = state.removing;
        // Hibernate loads a part to remove it, too. An owner that is not loaded has no orphans.
        Object instance = outer != null || Hibernate.isInitialized(event.getObject())
                ? Hibernate.unproxy(event.getObject())
                : event.getObject();
        EntityEntry entry = context.getEntry(instance);
        EntityPersister persister = entry != null ? entry.getPersister() : persisterOfProxy(instance, state.session);
        MappedEntity entity = persister == null ? null : schema.find(persister);

        boolean soft = entity == null
                || entity.type().deleteStyle() == DeleteStyle.SOFT_REMOVE
                || entity.type().deleteStyle() == DeleteStyle.OPAQUE;
        MergedCopy merge = state.removed.lastMerged;
        boolean form = outer == null && entity != null && merge != null && merge.isUnedited(entity, instance);
        RemoveCall call = outer == null
                ? new RemoveCall(soft, form, context.getCascadeLevel() > 0, new GroupedKeys<>())
                : new RemoveCall(soft, outer.form(), outer.byFlush(), outer.orphans());
        state.removed.lastMerged = null;
        if (entry != null && entity != null) {
            noteCause(state, call, entity, entry, instance);
        }
        // Under @OnDelete Hibernate leaves the row to the database, where it would go too late for a cascade, or not at
        // all.
        boolean leftToDatabase = event.isCascadeDeleteEnabled()
                && entity != null
                && tracked.contains(entity.type())
                && (soft || outer == null || !outer.soft());
        state.removing = call;
        try {
            remove.accept(
                    leftToDatabase
                            ? new DeleteEvent(
                                    event.getEntityName(),
                                    event.getObject(),
                                    false,
                                    event.isOrphanRemovalBeforeUpdates(),
                                    state.session)
                            : event);
        } finally {
            state.removing = outer;
        }
        if (persister != null && (watchedEntity(persister) != null || persister.hasSubclasses())) {
            removed(state, Hibernate.unproxy(instance), call.byFlush());
        }
    }

    /** Null for anything but a proxy. */
    static @Nullable EntityPersister persisterOfProxy(Object reference, EventSource session) {
        return reference instanceof HibernateProxy proxy
                ? session.getFactory()
                        .getMappingMetamodel()
                        .getEntityDescriptor(proxy.getHibernateLazyInitializer().getEntityName())
                : null;
    }

    /** To be called before Hibernate looks for references to removed entities. */
    public void prepareFlush(SessionState state) {
        state.removed.references = null;
        if (!state.removed.any) {
            return;
        }
        GroupedKeys<EntityType> removed = new GroupedKeys<>();
        for (Map.Entry<Object, EntityEntry> managed :
                state.session.getPersistenceContextInternal().reentrantSafeEntityEntries()) {
            prepare(state, managed.getValue(), removed);
        }
        state.removed.any = !removed.isEmpty();
        forget(state, removed);
    }

    private void removed(SessionState state, Object instance, boolean byFlush) {
        PersistenceContext context = state.session.getPersistenceContextInternal();
        EntityEntry entry = context.getEntry(instance);
        state.removed.any = true;
        MappedEntity entity = entry == null ? null : watchedEntity(entry.getPersister());
        if (entity != null && tracked.contains(entity.type()) && !state.removed.leftToEdges.isEmpty()) {
            state.removed.types.add(entity.type());
        }
        if (entry != null && byFlush) {
            // An orphan or a part of one, which the flush itself removes just before it checks for such references.
            GroupedKeys<EntityType> removed = new GroupedKeys<>();
            prepare(state, entry, removed);
            forget(state, removed);
        }
    }

    private void prepare(SessionState state, EntityEntry entry, GroupedKeys<EntityType> removed) {
        MappedEntity entity = entry.getStatus() == Status.DELETED ? watchedEntity(entry.getPersister()) : null;
        if (entity == null) {
            return;
        }
        removed.add(entity.type(), entity.id().keyOf(entry.getId(), state.session));
        if (isSyncedSoftRemove(entity.type())) {
            keptLinks.keepKeys(entity.type(), entry, state.session);
        }
    }

    private @Nullable MappedEntity watchedEntity(EntityPersister persister) {
        MappedEntity entity = schema.find(persister);
        return entity != null && watched.contains(entity.type()) ? entity : null;
    }

    private void forget(SessionState state, GroupedKeys<EntityType> removed) {
        if (removed.isEmpty() || trigger.isSuspended()) {
            return;
        }
        ReferenceCleaner references = Objects.requireNonNullElseGet(
                state.removed.references, () -> new ReferenceCleaner(schema, state.session));
        state.removed.references = references;
        removed.forEach((type, keys) -> references.forgetRemoved(
                type,
                keys,
                association -> isSyncedSoftRemove(type)
                        || graph.hasDeleteRule(association.route().reverse()),
                state.removed.leftToEdges));
    }

    private boolean isSyncedSoftRemove(EntityType type) {
        return type.deleteStyle() == DeleteStyle.SOFT_REMOVE && tracked.contains(type);
    }

    /** A row goes with its owner only if the application has not deleted it itself, or made it an orphan. */
    private void noteCause(
            SessionState state, RemoveCall call, MappedEntity entity, EntityEntry entry, Object instance) {
        EventSource session = state.session;
        if (state.removing == null) {
            state.removed.withOwner.remove(instance);
        } else if (tracked.contains(entity.type())
                && !entry.getStatus().isDeletedOrGone()
                && (call.form() || !hasNewMark(entity, entry, instance))
                && !call.orphans().contains(entity.type(), entity.id().keyOf(entry.getId(), session))) {
            state.removed.withOwner.add(instance);
        }
        if (call.form()) {
            state.removed.forms.add(instance);
            return;
        }
        @Nullable Object[] loaded = entry.getLoadedState();
        for (Association association : schema.associationsFrom(entity.type())) {
            Attribute attribute = association.attribute();
            if (loaded != null
                    && !attribute.isInId()
                    && (association.route().to().hasFlag()
                            || association.route().to().hasTrash())) {
                Object now = attribute.in(entity.persister().getValues(instance));
                Set<Key> orphans = ends.takenOut(session, association.route(), attribute, attribute.in(loaded), now);
                call.orphans().addAll(association.route().to(), orphans);
            }
        }
    }

    private static boolean hasNewMark(MappedEntity entity, EntityEntry entry, Object instance) {
        Attribute marker = entity.markerAttribute();
        @Nullable Object[] loaded = entry.getLoadedState();
        return marker != null && loaded != null && Marker.meansLive(marker.in(loaded)) && entity.isMarked(instance);
    }
}

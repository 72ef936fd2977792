package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.References;
import java.util.Map;
import java.util.function.Function;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Makes {@code EntityManager.remove} safe for entities that others in the session still refer to, or that cascade. */
final class Removals {

    private final SyncGraph graph;
    private final Schema schema;
    private final Host host;
    private final LinkEnds ends;
    private final Function<EntityPersister, @Nullable Tracking> trackings;

    Removals(SyncGraph graph, Schema schema, Host host, Function<EntityPersister, @Nullable Tracking> trackings) {
        this.graph = graph;
        this.schema = schema;
        this.host = host;
        this.ends = new LinkEnds(schema);
        this.trackings = trackings;
    }

    /** Runs Hibernate's handling of one {@code remove}, which may cascade to further ones. */
    void around(SessionState state, Object removed, Runnable remove) {
        PersistenceContext context = state.session.getPersistenceContextInternal();
        RemoveCall outer = state.removing;
        boolean nested = outer != null;
        RemoveCall call = outer == null ? new RemoveCall() : outer;
        noteCause(state, call, removed, nested);
        state.removing = call;
        try {
            remove.run();
        } finally {
            state.removing = outer;
        }
        state.removed.any = true;
        if (!nested && context.getCascadeLevel() > 0) {
            // An orphan, which the flush itself removes just before it checks for references to removed entities.
            prepareFlush(state);
        }
    }

    /** A row goes with its owner only if the application has not deleted it itself, or made it an orphan. */
    private void noteCause(SessionState state, RemoveCall call, Object removed, boolean nested) {
        EventSource session = state.session;
        // Hibernate loads a part to remove it, too. An owner that is not loaded has no orphans.
        Object instance = nested || Hibernate.isInitialized(removed) ? Hibernate.unproxy(removed) : removed;
        EntityEntry entry = session.getPersistenceContextInternal().getEntry(instance);
        MappedEntity entity = entry == null ? null : schema.find(entry.getPersister());
        if (entry == null || entity == null) {
            return;
        }
        if (!nested) {
            state.removed.withOwner.remove(instance);
        } else if (!entry.getStatus().isDeletedOrGone()
                && !hasNewMark(entity, entry, instance)
                && !call.orphans.contains(entity.type(), entity.id().keyOf(entry.getId(), session))) {
            state.removed.withOwner.add(instance);
        }
        @Nullable Object[] loaded = entry.getLoadedState();
        for (Association association : schema.associationsFrom(entity.type())) {
            Attribute attribute = association.attribute();
            if (loaded != null
                    && !attribute.isInId()
                    && association.route().to().hasFlag()) {
                call.orphans.addAll(
                        association.route().to(),
                        ends.takenOut(
                                session,
                                association.route(),
                                attribute,
                                attribute.in(loaded),
                                attribute.in(entity.persister().getValues(instance))));
            }
        }
    }

    private static boolean hasNewMark(MappedEntity entity, EntityEntry entry, Object instance) {
        Attribute marker = entity.markerAttribute();
        @Nullable Object[] loaded = entry.getLoadedState();
        return marker != null
                && loaded != null
                && Marker.meansLive(marker.in(loaded))
                && !Marker.meansLive(marker.in(entity.persister().getValues(instance)));
    }

    /** To be called before Hibernate looks for references to removed entities. */
    void prepareFlush(SessionState state) {
        if (!state.removed.any || host.isSuspended()) {
            return;
        }
        KeySets<EntityType> removed = new KeySets<>();
        for (Map.Entry<Object, EntityEntry> managed :
                state.session.getPersistenceContextInternal().reentrantSafeEntityEntries()) {
            EntityEntry entry = managed.getValue();
            Tracking tracking = entry.getStatus() == Status.DELETED ? trackings.apply(entry.getPersister()) : null;
            if (tracking != null) {
                removed.add(tracking.type(), tracking.entity().id().keyOf(entry.getId(), state.session));
                keepKeys(tracking.type(), entry, state.session);
            }
        }
        References references = new References(schema, state.session);
        removed.forEach((type, keys) -> references.forgetRemoved(
                type,
                keys,
                association -> type.deleteStyle() == DeleteStyle.SOFT_REMOVE
                        || graph.deleteEdgesFrom(type).stream().anyMatch(edge -> edge.route()
                                .equals(association.route().reverse()))));
        state.removed.any = !removed.isEmpty();
    }

    /** Hibernate clears a removed row's key to another removed row. Between soft-deleted rows a restore needs it. */
    private void keepKeys(EntityType type, EntityEntry entry, EventSource session) {
        @Nullable Object[] loaded = entry.getLoadedState();
        @Nullable Object[] deleted = entry.getDeletedState();
        if (type.deleteStyle() != DeleteStyle.SOFT_REMOVE || loaded == null || deleted == null) {
            return;
        }
        for (Association association : schema.associationsFrom(type)) {
            Attribute attribute = association.attribute();
            if (!association.isPlural()
                    && !attribute.isInId()
                    && association.route().to().deleteStyle() == DeleteStyle.SOFT_REMOVE
                    && attribute.in(deleted) == null
                    && attribute.in(loaded) != null) {
                deleted[attribute.stateIndex()] =
                        attribute.replacedIn(deleted[attribute.stateIndex()], attribute.in(loaded), session);
            }
        }
    }
}

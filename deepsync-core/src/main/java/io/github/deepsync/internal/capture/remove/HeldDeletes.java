package io.github.deepsync.internal.capture.remove;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.engine.agenda.HeldDelete;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.TypedKey;
import java.util.Collections;
import java.util.Set;
import org.hibernate.LockMode;
import org.hibernate.engine.spi.ActionQueue;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PreDeleteEvent;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Makes Hibernate's physical deletes wait for the cascade. */
public record HeldDeletes(SyncGraph graph, Schema schema, CascadeTrigger trigger, KeptLinks keptLinks) {

    /**
     * Holds back a physical delete until the cascade has dealt with the row's targets. Every later one of the flush is
     * held too, to keep their order.
     *
     * @return whether Hibernate must skip its statement
     */
    public boolean hold(SessionState state, PreDeleteEvent event) {
        EntityPersister persister = event.getPersister();
        MappedEntity entity = schema.find(persister);
        boolean soft = entity == null
                ? persister.getSoftDeleteMapping() != null
                : entity.type().deleteStyle() == DeleteStyle.SOFT_REMOVE;
        if (entity != null && !soft && entity.type().deleteStyle() != DeleteStyle.OPAQUE) {
            keptLinks.beforeDestroying(state, entity, event.getId());
        }
        boolean cascades = entity != null
                && (!graph.deleteEdgesFrom(entity.type()).isEmpty()
                        || !graph.databaseCascadesFrom(entity.type()).isEmpty()
                        || graph.routesFrom(entity.type()).stream()
                                .anyMatch(route -> graph.keepsLinksOfDeleted(route) || graph.endsAtReadKey(route)));
        if (soft
                || trigger.isSuspended()
                || !(cascades || !state.backlog().changes.heldDeletes.isEmpty())) {
            return false;
        }
        EventSource session = state.session;

        TypedKey row =
                entity == null ? null : new TypedKey(entity.type(), entity.id().keyOf(event.getId(), session));
        HeldDelete delete = new HeldDelete(row, statementOf(event, state));
        ActionQueue queue = session.getActionQueue();
        if (row == null || queue.numberOfInsertions() + queue.numberOfUpdates() == 0) {
            state.backlog().changes.heldDeletes.add(delete);
        } else {
            // A replaced one-to-one orphan goes before the inserts, whose unique keys may need it gone.
            requireTargetsInPlace(state, row);
            FlushChanges alone = new FlushChanges();
            alone.heldDeletes.add(delete);
            trigger.deleteNow(state, alone);
        }
        return true;
    }

    private void requireTargetsInPlace(SessionState state, TypedKey orphan) {
        for (Edge edge : graph.deleteEdgesFrom(orphan.type())) {
            if (state.requireFlush().relinked.has(edge.route().reverse())
                    && !Collections.disjoint(
                            trigger.rowsOf(state).reader().reach(edge.route(), Set.of(orphan.key()), Liveness.ANY),
                            state.requireFlush().relinked.get(edge.route().reverse()))) {
                throw new DeepSyncException(
                        "Hibernate removes the orphaned " + orphan.type() + " before it writes that rows of "
                                + edge.route().to() + " have moved away from it (" + graph.describe(edge.route())
                                + "), so they would be deleted with it. Flush after moving them, and then replace the orphan.");
            }
        }
    }

    /** The entity may have left the session, but the statement needs its entry for an optimistic lock without a version. */
    private static Runnable statementOf(PreDeleteEvent event, SessionState state) {
        EventSource session = state.session;
        PersistenceContext context = session.getPersistenceContextInternal();
        EntityPersister persister = event.getPersister();
        Object instance = event.getEntity();
        EntityEntry entry = context.getEntry(instance);
        @Nullable Object[] loaded = entry.getLoadedState();
        Object version = persister.isVersionPropertyGenerated() ? persister.getVersion(instance) : entry.getVersion();
        return () -> {
            boolean left = !context.isEntryFor(instance);
            if (left) {
                context.addEntry(
                        instance,
                        Status.DELETED,
                        loaded,
                        entry.getRowId(),
                        event.getId(),
                        version,
                        LockMode.WRITE,
                        true,
                        persister,
                        false);
            }
            try {
                persister.getDeleteCoordinator().delete(instance, event.getId(), version, session);
            } finally {
                state.heldRows().forget();
                if (left) {
                    context.removeEntry(instance);
                }
            }
            if (session.getFactory().getStatistics().isStatisticsEnabled()) {
                session.getFactory().getStatistics().deleteEntity(persister.getEntityName());
            }
        };
    }
}

package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.Edits;
import java.util.List;
import java.util.Objects;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.event.spi.DeleteContext;
import org.hibernate.event.spi.DeleteEvent;
import org.hibernate.event.spi.DeleteEventListener;
import org.hibernate.event.spi.EventSource;
import org.hibernate.proxy.HibernateProxy;

/** Turns the {@code remove} of an entity with {@code @Deleted} into an edit of its marker. The flush then cascades that. */
final class SoftRemoveListener implements DeleteEventListener {
    private final List<DeleteEventListener> removers;
    private final Capture capture;
    private final Schema schema;
    private final Host host;

    SoftRemoveListener(List<DeleteEventListener> removers, Capture capture, Schema schema, Host host) {
        this.removers = removers;
        this.capture = capture;
        this.schema = schema;
        this.host = host;
    }

    @Override
    public void onDelete(DeleteEvent event) {
        if (!mark(event)) {
            removers.forEach(listener -> listener.onDelete(event));
        }
    }

    @Override
    public void onDelete(DeleteEvent event, DeleteContext transientEntities) {
        if (!mark(event)) {
            removers.forEach(listener -> listener.onDelete(event, transientEntities));
        }
    }

    /** Returns whether Hibernate must leave the entity alone. */
    private boolean mark(DeleteEvent event) {
        EventSource session = event.getSession();
        Class<?> type = event.getObject() instanceof HibernateProxy proxy
                ? proxy.getHibernateLazyInitializer().getPersistentClass()
                : event.getObject().getClass();
        if (!schema.hasTrash(type)) {
            return false;
        }
        PersistenceContext context = session.getPersistenceContextInternal();
        Object instance = context.unproxyAndReassociate(event.getObject());
        EntityEntry entry = context.getEntry(instance);
        MappedEntity entity = entry == null ? null : schema.find(entry.getPersister());
        if (entry == null || entity == null) {

            // Hibernate ignores a new entity, and JPA refuses a detached one.
            return false;
        }
        SessionState state = capture.stateOf(session);
        RemoveCall owner = state.removing;
        if (owner != null
                && !host.isSuspended()
                && entry.isExistsInDatabase()
                && !owner.orphans().contains(entity.type(), entity.id().keyOf(entry.getId(), session))) {
            // The edge from its owner takes it, and flags it for a restore.
            state.removed.leftToEdges.add(instance);
            return true;
        }
        MergedCopy merge = state.removed.lastMerged;
        state.removed.lastMerged = null;
        if (merge != null && merge.isUnedited(entity, instance)) {
            merge.merged().forEach(merged -> Edits.takeBack(session, merged));
        }

        if (context.getCascadeLevel() == 0) {
            state.transaction().orphans.remove(instance);
        }
        boolean orphan = owner == null && context.getCascadeLevel() > 0;
        if (orphan && !event.isOrphanRemovalBeforeUpdates()) {
            if (Adoptions.include(instance, schema, state)) {
                return true;
            }
            if (!entity.isMarked(instance)) {
                state.transaction().orphans.add(instance);
            }
        }
        if (!entity.isMarked(instance)) {
            setMarker(state, entity, instance, entry);
        } else if ((orphan || context.getCascadeLevel() == 0)
                && entry.isExistsInDatabase()
                && !host.isSuspended()
                && !state.removed.marked.contains(instance)) {
            // It is deleted for a reason of its own now, and so does not come back with its sources.
            state.backlog().changes.markedDirectly(entity.type(), entity.id().keyOf(entry.getId(), session));
            state.removed.deletedAgain.add(instance);
        }
        return true;
    }

    private void setMarker(SessionState state, MappedEntity entity, Object instance, EntityEntry entry) {
        if (entry.isReadOnly()) {
            state.session.setReadOnly(instance, false);
        }
        Edits.set(
                state.session,
                entity,
                instance,
                Objects.requireNonNull(entity.markerAttribute()),
                entity.requireMarker().deletedValue(state.removed.now()));
        state.removed.marked.add(instance);
        state.removed.markedTypes.add(entity.type());
    }
}

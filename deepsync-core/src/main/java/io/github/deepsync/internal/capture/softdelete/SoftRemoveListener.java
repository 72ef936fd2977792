package io.github.deepsync.internal.capture.softdelete;

import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.MergedCopy;
import io.github.deepsync.internal.capture.state.RemoveCall;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.EntityStateEditor;
import java.util.List;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.event.spi.DeleteContext;
import org.hibernate.event.spi.DeleteEvent;
import org.hibernate.event.spi.DeleteEventListener;
import org.hibernate.event.spi.EventSource;
import org.hibernate.proxy.HibernateProxy;

/** Turns the {@code remove} of an entity with {@code @Deleted} into an edit of its marker. The flush then cascades that. */
public record SoftRemoveListener(
        List<DeleteEventListener> removers,
        SessionStates sessions,
        Schema schema,
        CascadeTrigger trigger,
        SoftRemover removals)
        implements DeleteEventListener {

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
        SessionState state = sessions.of(session);
        RemoveCall owner = state.removing;
        boolean orphanOfOwner = owner != null
                && entry.isExistsInDatabase()
                && owner.orphans().contains(entity.type(), entity.id().keyOf(entry.getId(), session));
        if (owner != null && !orphanOfOwner && !trigger.isSuspended() && entry.isExistsInDatabase()) {
            // The edge from its owner takes it, and flags it for a restore.
            state.removed.leftToEdges.add(instance);
            return true;
        }
        MergedCopy merge = state.removed.lastMerged;
        state.removed.lastMerged = null;
        if (merge != null && merge.isUnedited(entity, instance)) {
            merge.merged().forEach(merged -> EntityStateEditor.takeBack(session, merged));
        }
        if (context.getCascadeLevel() == 0) {
            removals.removeDirectly(state, entity, entry, instance, false);
        } else if (owner == null) {
            state.removed.orphans.add(instance);
        } else {
            removals.remove(state, entity, entry, instance, orphanOfOwner);
        }
        return true;
    }
}

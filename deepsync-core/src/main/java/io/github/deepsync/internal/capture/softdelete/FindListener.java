package io.github.deepsync.internal.capture.softdelete;

import io.github.deepsync.RowNotFoundException;
import io.github.deepsync.internal.capture.state.MergeCall;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.hiding.View;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.PartnerCorrector;
import java.util.List;
import java.util.Objects;
import org.hibernate.FlushMode;
import org.hibernate.Hibernate;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.LoadEvent;
import org.hibernate.event.spi.LoadEventListener;

/** Hides rows with {@code @Deleted} from {@code find}, and keeps {@code merge}, which loads in the same way, off them. */
public record FindListener(List<LoadEventListener> loaders, SessionStates sessions, SyncGraph graph, Schema schema)
        implements LoadEventListener {

    @Override
    @SuppressWarnings("ReferenceEquality")
    public void onLoad(LoadEvent event, LoadEventListener.LoadType how) {
        for (LoadEventListener loader : loaders) {
            loader.onLoad(event, how);
        }
        if (event.getResult() == null || (how != GET && !Hibernate.isInitialized(event.getResult()))) {
            return;
        }
        Object instance = Hibernate.unproxy(event.getResult());
        if (!schema.hasTrash(instance.getClass())) {
            return;
        }
        SessionState state = sessions.of(event.getSession());
        MappedEntity entity = schema.find(state.session.getEntityPersister(null, instance));
        if (entity == null) {
            return;
        }
        // Hibernate notes it once more after the entity's callbacks.
        PartnerCorrector.forgetNaturalId(state.session, entity, instance);
        if (how != GET || View.of(state.session) == View.ALL) {
            return;
        }
        MergeCall merge = state.merging;
        if (merge != null && isCopyOf(merge.copy(), entity, instance, state.session)) {
            // A form may carry a deleted parent along, as long as that brings nothing back.
            if (entity.isMarked(instance)
                    && Hibernate.isInitialized(merge.copy())
                    && !(merge.cascaded() && entity.isMarked(Hibernate.unproxy(merge.copy())))) {
                throw new RowNotFoundException(
                        entity.type() + " "
                                + IdFormat.of(List.of(entity.id().keyOf(event.getEntityId(), state.session)))
                                + " is deleted, so nothing can be merged into it. Restore it first, or merge within DeepSync.withDeleted.");
            }
            return;
        }
        if (isDeleted(state.session, entity, instance)) {
            event.setResult(null);
        }
    }

    /** Whether a load by key must pass over an entity that it has found. */
    public boolean hides(EventSource session, Object found) {
        Object instance = Hibernate.unproxy(found);
        MappedEntity entity = schema.find(session.getEntityPersister(null, instance));
        return entity != null && View.of(session) != View.ALL && isDeleted(session, entity, instance);
    }

    /** Flushes first, if a removal that is still pending may take the entity along. */
    private boolean isDeleted(EventSource session, MappedEntity entity, Object instance) {
        if (!entity.isMarked(instance) && mayBeTakenAlong(sessions.of(session), entity)) {
            session.flush();
        }
        return entity.isMarked(instance);
    }

    /** What goes with a removed entity is gone for {@code find} as it is for a query, which flushes too. */
    private boolean mayBeTakenAlong(SessionState state, MappedEntity found) {
        EventSource session = state.session;
        return state.removed.types.stream().anyMatch(type -> graph.schedule().leads(type, found.type()))
                && state.flush == null
                && state.merging == null
                && !state.isCascading()
                && session.getPersistenceContextInternal().getCascadeLevel() == 0
                && session.getPersistenceContextInternal().isLoadFinished()
                && session.getHibernateFlushMode() == FlushMode.AUTO
                && session.isTransactionInProgress();
    }

    private static boolean isCopyOf(Object copy, MappedEntity entity, Object instance, EventSource session) {
        return entity.persister()
                        .getRootEntityDescriptor()
                        .getEntityPersister()
                        .getMappedClass()
                        .isInstance(copy)
                && Objects.equals(entity.keyOfInstance(copy, session), entity.keyOfInstance(instance, session));
    }
}

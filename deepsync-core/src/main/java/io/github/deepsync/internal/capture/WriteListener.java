package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeySets;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.event.spi.AbstractCollectionEvent;
import org.hibernate.event.spi.AbstractEvent;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PostDeleteEvent;
import org.hibernate.event.spi.PostDeleteEventListener;
import org.hibernate.event.spi.PostInsertEvent;
import org.hibernate.event.spi.PostInsertEventListener;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.event.spi.PostUpdateEventListener;
import org.hibernate.event.spi.PreCollectionRecreateEvent;
import org.hibernate.event.spi.PreCollectionRecreateEventListener;
import org.hibernate.event.spi.PreCollectionRemoveEvent;
import org.hibernate.event.spi.PreCollectionRemoveEventListener;
import org.hibernate.event.spi.PreCollectionUpdateEvent;
import org.hibernate.event.spi.PreCollectionUpdateEventListener;
import org.hibernate.event.spi.PreInsertEvent;
import org.hibernate.event.spi.PreInsertEventListener;
import org.hibernate.event.spi.PreUpdateEvent;
import org.hibernate.event.spi.PreUpdateEventListener;
import org.hibernate.persister.entity.EntityPersister;

/** Hears of each entity that a flush writes, and passes on those of the graph.
 *
 * @param locksAtInsert whether an insert locks the rows it refers to, so that DeepSync must lock them first
 */
record WriteListener(
        Sessions sessions, WatchedTypes watched, Host host, Planner planner, Recorder recorder, boolean locksAtInsert)
        implements PreInsertEventListener,
                PreUpdateEventListener,
                PreCollectionRecreateEventListener,
                PreCollectionRemoveEventListener,
                PreCollectionUpdateEventListener,
                PostInsertEventListener,
                PostUpdateEventListener,
                PostDeleteEventListener {

    @Override
    public boolean onPreInsert(PreInsertEvent event) {
        ifTracked(event, event.getPersister(), (state, tracking) -> {
            KeySets<Route> referred = planner.noteNewRow(state, tracking, event.getEntity(), event.getState());
            if (!locksAtInsert && !state.isWriting()) {
                planner.keep(state, referred);
            }
            if (event.getId() != null) {
                state.transaction().resources().facts().inserts(tracking.type(), keyOf(state, tracking, event.getId()));
            }
        });
        // Elsewhere, identity inserts leave their locks to the flush, which takes them all at once and in order.
        withState(event, state -> {
            if (locksAtInsert || state.isWriting()) {
                planner.beforeWriting(state);
            }
        });
        return false;
    }

    @Override
    public boolean onPreUpdate(PreUpdateEvent event) {
        withState(event, planner::beforeWriting);
        return false;
    }

    @Override
    public void onPreRecreateCollection(PreCollectionRecreateEvent event) {
        beforeWriting(event);
    }

    @Override
    public void onPreRemoveCollection(PreCollectionRemoveEvent event) {
        beforeWriting(event);
    }

    @Override
    public void onPreUpdateCollection(PreCollectionUpdateEvent event) {
        beforeWriting(event);
    }

    @Override
    public void onPostInsert(PostInsertEvent event) {
        ifTracked(
                event,
                event.getPersister(),
                (state, tracking) -> recorder.inserted(state, tracking, keyOf(state, tracking, event.getId())));
    }

    @Override
    public void onPostUpdate(PostUpdateEvent event) {
        ifTracked(
                event,
                event.getPersister(),
                (state, tracking) -> recorder.updated(
                        state,
                        tracking,
                        keyOf(state, tracking, event.getId()),
                        event.getOldState(),
                        event.getState(),
                        event.getDirtyProperties()));
    }

    @Override
    public void onPostDelete(PostDeleteEvent event) {
        withState(event, state -> {
            if (state.flush != null && state.flush.putBack != null) {
                state.flush.putBack.run();
                state.flush.putBack = null;
            }
        });
        ifTracked(
                event,
                event.getPersister(),
                (state, tracking) ->
                        recorder.removed(state, tracking, keyOf(state, tracking, event.getId()), event.getEntity()));
    }

    @Override
    public boolean requiresPostCommitHandling(EntityPersister persister) {
        return false;
    }

    /** Hibernate 7 fires these for stateless sessions too, and asking such an event for its session fails. */
    private void beforeWriting(AbstractCollectionEvent event) {
        if (event.getCollection() instanceof AbstractPersistentCollection<?> collection
                && collection.getSession() instanceof EventSource session) {
            planner.beforeWriting(sessions.of(session));
        }
    }

    private void ifTracked(AbstractEvent event, EntityPersister persister, BiConsumer<SessionState, Tracking> action) {
        Tracking tracking = watched.of(persister);
        if (tracking != null && !host.isSuspended()) {
            withState(event, state -> action.accept(state, tracking));
        }
    }

    /** A stateless session never flushes, so nothing would come of its records. */
    private void withState(AbstractEvent event, Consumer<SessionState> action) {
        EventSource session = HibernateVersions.sessionOf(event);
        if (session != null) {
            action.accept(sessions.of(session));
        }
    }

    private static Key keyOf(SessionState state, Tracking tracking, Object id) {
        return tracking.entity().id().keyOf(id, state.session);
    }
}

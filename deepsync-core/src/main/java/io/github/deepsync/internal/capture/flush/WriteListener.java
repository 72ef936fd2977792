package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.capture.state.WatchedTypes;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentCollection;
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
public record WriteListener(
        SessionStates sessions,
        WatchedTypes watchedTypes,
        CascadeTrigger trigger,
        PreFlushInspector inspector,
        FlushPrelude prelude,
        WriteRecorder recorder,
        boolean locksAtInsert)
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
        ifTracked(event, event.getPersister(), (state, watched) -> {
            GroupedKeys<Route> referred = inspector.noteNewRow(state, watched, event.getEntity(), event.getState());
            if (!locksAtInsert && !state.isWriting()) {
                prelude.keep(state, referred);
            }
            if (event.getId() != null) {
                state.transaction().resources().facts().inserts(watched.type(), keyOf(state, watched, event.getId()));
            }
        });
        // Elsewhere, identity inserts leave their locks to the flush, which takes them all at once and in order.
        withState(event, state -> {
            if (locksAtInsert || state.isWriting()) {
                prelude.beforeWriting(state);
            }
        });
        return false;
    }

    @Override
    public boolean onPreUpdate(PreUpdateEvent event) {
        withState(event, prelude::beforeWriting);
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
        withState(event.getCollection(), state -> prelude.beforeUpdating(state, event.getCollection()));
    }

    @Override
    public void onPostInsert(PostInsertEvent event) {
        ifTracked(
                event,
                event.getPersister(),
                (state, watched) ->
                        recorder.inserted(state, watched, keyOf(state, watched, event.getId()), event.getState()));
    }

    @Override
    public void onPostUpdate(PostUpdateEvent event) {
        withState(event, state -> {
            WatchedAttributes watched = watchedTypes.of(event.getPersister());
            if (watched == null) {
                state.heldRows().forget();
            } else {
                state.heldRows().forget(watched.entity());
            }
        });
        ifTracked(
                event,
                event.getPersister(),
                (state, watched) -> recorder.updated(
                        state,
                        watched,
                        keyOf(state, watched, event.getId()),
                        event.getOldState(),
                        event.getState(),
                        event.getDirtyProperties()));
    }

    @Override
    public void onPostDelete(PostDeleteEvent event) {
        // The database may go on to change the rows that referred to it.
        withState(event, state -> state.heldRows().forget());

        ifTracked(
                event,
                event.getPersister(),
                (state, watched) ->
                        recorder.removed(state, watched, keyOf(state, watched, event.getId()), event.getEntity()));
    }

    @Override
    public boolean requiresPostCommitHandling(EntityPersister persister) {
        return false;
    }

    private void beforeWriting(AbstractCollectionEvent event) {
        withState(event.getCollection(), prelude::beforeWriting);
    }

    /** Hibernate 7 fires collection events for stateless sessions too, and asking such an event for its session fails. */
    private void withState(PersistentCollection<?> collection, Consumer<SessionState> action) {
        if (collection instanceof AbstractPersistentCollection<?> known
                && known.getSession() instanceof EventSource session) {
            action.accept(sessions.of(session));
        }
    }

    private void ifTracked(
            AbstractEvent event, EntityPersister persister, BiConsumer<SessionState, WatchedAttributes> action) {
        WatchedAttributes watched = watchedTypes.of(persister);
        if (watched != null && !trigger.isSuspended()) {
            withState(event, state -> action.accept(state, watched));
        }
    }

    /** A stateless session never flushes, so nothing would come of its records. */
    private void withState(AbstractEvent event, Consumer<SessionState> action) {
        EventSource session = HibernateVersions.sessionOf(event);
        if (session != null) {
            action.accept(sessions.of(session));
        }
    }

    private static Key keyOf(SessionState state, WatchedAttributes watched, Object id) {
        return watched.entity().id().keyOf(id, state.session);
    }
}

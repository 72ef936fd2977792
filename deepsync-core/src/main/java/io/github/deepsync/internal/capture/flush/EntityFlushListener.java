package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.capture.remove.KeptLinks;
import io.github.deepsync.internal.capture.softdelete.OneToOneSuccessors;
import io.github.deepsync.internal.capture.softdelete.SoftRemover;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.FlushState;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.capture.state.WatchedTypes;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.ReplacedEmbeddables;
import java.util.List;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.FlushEntityEvent;
import org.hibernate.event.spi.FlushEntityEventListener;

/** Stands around Hibernate's look at each entity in a flush. */
public record EntityFlushListener(
        List<FlushEntityEventListener> checkers,
        SessionStates sessions,
        WatchedTypes watchedTypes,
        Schema schema,
        PreFlushInspector inspector,
        KeptLinks keptLinks,
        SoftRemover softRemovals,
        OneToOneSuccessors successors,
        QuerySpaces spaces,
        CascadeTrigger trigger)
        implements FlushEntityEventListener {

    @Override
    public void onFlushEntity(FlushEntityEvent event) {
        SessionState state = sessions.of(event.getSession());
        FlushState flush = state.flush;
        EntityEntry entry = event.getEntityEntry();
        if (!state.removed.orphans.isEmpty() || (flush != null && !flush.orphansSettled)) {
            softRemovals.settleOrphans(state);
        }
        if (flush != null) {
            flush.orphansSettled = true;
        }
        ReplacedEmbeddables.carryEditsOver(event.getSession(), event.getEntity(), entry);
        Runnable undo = flush != null && flush.followsUp
                ? AlwaysDirty.hide(event.getSession(), event.getEntity(), entry)
                : null;
        MappedEntity entity = schema.find(entry.getPersister());
        if (entity != null && state.hasRemovedSoftly(entity, event.getEntity())) {
            keptLinks.keepReferences(state, entity, event.getEntity(), entry);
        } else if (entity != null && entity.type().hasTrash()) {
            // It may have been removed and brought back.
            state.transaction().softRemovals.remove(event.getEntity());
        }
        if (entity != null && RecheckedFlushEvent.isNeededFor(entity)) {
            RecheckedFlushEvent.standIn(event, this::check);
        } else {
            check(event);
        }
        if (undo != null) {
            undo.run();
        }
        WatchedAttributes watched = watchedTypes.of(entry.getPersister());
        if (watched == null || flush == null) {
            return;
        }
        if (entry.getStatus() == Status.DELETED) {
            keptLinks.keepCollections(state, watched.entity(), event.getEntity(), entry);
        } else if (event.getPropertyValues() != null) {
            successors.plan(state, watched.entity(), event.getEntity(), entry, event.getPropertyValues());
        }
        if (!trigger.isSuspended() && inspector.plan(state, watched, event) && flush.query != null) {
            spaces.include(flush.query, watched.type());
        }
    }

    private void check(FlushEntityEvent event) {
        for (FlushEntityEventListener checker : checkers) {
            checker.onFlushEntity(event);
        }
    }
}

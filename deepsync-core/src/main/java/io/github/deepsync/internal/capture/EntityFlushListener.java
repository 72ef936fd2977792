package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.ReplacedEmbeddables;
import java.util.List;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.FlushEntityEvent;
import org.hibernate.event.spi.FlushEntityEventListener;

/** Stands around Hibernate's look at each entity in a flush. */
record EntityFlushListener(
        List<FlushEntityEventListener> checkers,
        Sessions sessions,
        WatchedTypes watched,
        Schema schema,
        Planner planner,
        KeptLinks keptLinks,
        SoftRemovals softRemovals,
        Successors successors,
        QuerySpaces spaces,
        Host host)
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
        }
        if (entity != null && RecheckedFlushEvent.isNeededFor(entity)) {
            RecheckedFlushEvent.standIn(event, this::check);
        } else {
            check(event);
        }
        if (undo != null) {
            undo.run();
        }
        Tracking tracking = watched.of(entry.getPersister());
        if (tracking == null || flush == null) {
            return;
        }
        if (entry.getStatus() == Status.DELETED) {
            keptLinks.keepCollections(state, tracking.entity(), event.getEntity(), entry);
        } else if (event.getPropertyValues() != null) {
            successors.plan(state, tracking.entity(), event.getEntity(), entry, event.getPropertyValues());
        }
        if (!host.isSuspended() && planner.plan(state, tracking, event) && flush.query != null) {
            spaces.include(flush.query, tracking.type());
        }
    }

    private void check(FlushEntityEvent event) {
        for (FlushEntityEventListener checker : checkers) {
            checker.onFlushEntity(event);
        }
    }
}

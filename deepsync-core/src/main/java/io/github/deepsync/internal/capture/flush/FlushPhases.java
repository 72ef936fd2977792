package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.internal.capture.remove.KeptLinks;
import io.github.deepsync.internal.capture.remove.RemoveInterceptor;
import io.github.deepsync.internal.capture.state.Backlog;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.LinkWatch;
import io.github.deepsync.internal.capture.state.RemovedEntities;
import io.github.deepsync.internal.capture.state.SessionState;
import org.hibernate.resource.transaction.spi.TransactionStatus;

/** What DeepSync does before and after Hibernate's own work, in a flush and at a commit. */
public record FlushPhases(
        CascadeTrigger trigger,
        FlushPrelude prelude,
        WriteRecorder recorder,
        RemoveInterceptor removals,
        KeptLinks keptLinks,
        EnhancedEntities enhanced) {
    public void beforePreFlush(SessionState state) {

        if (state.flush == null) {
            enhanced.loadOverwritten(state);
            removals.prepareFlush(state);
        }
    }

    void beforeFlush(SessionState state) {
        trigger.flushing(state);
        enhanced.loadOverwritten(state);
        removals.prepareFlush(state);
    }

    /** Records what only the end of a flush shows. */
    void afterWriting(SessionState state) {
        prelude.beforeWriting(state);
        Backlog backlog = state.backlog();
        if (state.flush != null) {
            state.flush.hiddenLinks.forEach(Runnable::run);
            backlog.changes.moved.addAll(state.flush.moved);
        }
        if (!backlog.links.isEmpty()) {
            LinkWatch links = backlog.links;
            backlog.links = new LinkWatch();
            links.readAfter(
                    trigger.rowsOf(state).reader(),
                    backlog.changes,
                    (route, link, more, certain) -> recorder.relinked(state, route, link, more, certain));
        }
        if (state.flush != null) {
            state.flush.emptied.noteSevered(backlog.changes);
            state.flush.values.forEach(
                    watch -> watch.changed().forEach(key -> backlog.changes.edited.add(watch.property(), key)));
            keptLinks.release(state);
            state.removed = new RemovedEntities();
        }
    }

    /** Runs the cascade of a bulk statement, which writes outside any flush. */
    public void afterStatement(SessionState state, boolean mayFlush) {
        afterWriting(state);
        cascade(state, mayFlush);
    }

    void cascade(SessionState state, boolean mayFlush) {
        if (!state.isCascading()) {
            trigger.cascade(state, mayFlush);
        }
    }

    /** Under {@code FlushMode.MANUAL} no flush precedes the commit, but an identity insert is committed all the same. */
    public void beforeCommit(SessionState state) {
        if (state.transaction().isCommitForbidden()) {
            state.fail();
            throw new InvalidSyncRequestException(
                    "The work given to DeepSync.preview tried to commit a transaction of its own,"
                            + " and a preview must change nothing. Have it join the preview's transaction instead of REQUIRES_NEW.");
        }

        if (state.session
                        .getTransactionCoordinator()
                        .getTransactionDriverControl()
                        .getStatus()
                != TransactionStatus.ACTIVE) {
            return;
        }
        if (state.backlog().hasChanges()) {
            afterWriting(state);
            cascade(state, false);
        }
        trigger.committing(state);
    }
}

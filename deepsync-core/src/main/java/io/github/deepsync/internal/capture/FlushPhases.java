package io.github.deepsync.internal.capture;

import io.github.deepsync.InvalidSyncRequestException;
import org.hibernate.resource.transaction.spi.TransactionStatus;

/** What DeepSync does before and after Hibernate's own work, in a flush and at a commit. */
record FlushPhases(Host host, Planner planner, Removals removals, KeptLinks keptLinks, EnhancedEntities enhanced) {
    void beforePreFlush(SessionState state) {

        if (state.flush == null) {
            enhanced.loadOverwritten(state);
            removals.prepareFlush(state);
        }
    }

    void beforeFlush(SessionState state) {
        host.flushing(state);
        enhanced.loadOverwritten(state);
        removals.prepareFlush(state);
    }

    /** Records what only the end of a flush shows. */
    void afterWriting(SessionState state) {
        planner.beforeWriting(state);
        Backlog backlog = state.backlog();
        if (state.flush != null) {
            state.flush.hiddenLinks.forEach(Runnable::run);
            backlog.changes.moved.addAll(state.flush.moved);
        }
        if (!backlog.links.isEmpty()) {
            LinkWatch links = backlog.links;
            backlog.links = new LinkWatch();
            links.readAfter(host.rowsOf(state).reader(), backlog.changes);
        }
        if (state.flush != null) {
            state.flush.emptied.noteSevered(backlog.changes);
            state.flush.values.forEach(
                    watch -> watch.changed().forEach(key -> backlog.changes.edited(watch.property(), key)));
            keptLinks.release(state);
            state.removed = new RemovedEntities();
        }
    }

    void cascade(SessionState state, boolean mayFlush) {
        if (!state.isCascading()) {
            host.cascade(state, mayFlush);
        }
    }

    /** Under {@code FlushMode.MANUAL} no flush precedes the commit, but an identity insert is committed all the same. */
    void beforeCommit(SessionState state) {
        if (state.transaction().isCommitForbidden()) {
            state.fail();
            throw new InvalidSyncRequestException(
                    "The work given to DeepSync.preview tried to commit a transaction of its own,"
                            + " and a preview must change nothing. Have it join the preview's transaction instead of REQUIRES_NEW.");
        }

        if (state.backlog().hasChanges()
                && state.session
                                .getTransactionCoordinator()
                                .getTransactionDriverControl()
                                .getStatus()
                        == TransactionStatus.ACTIVE) {
            afterWriting(state);
            cascade(state, false);
        }
    }
}

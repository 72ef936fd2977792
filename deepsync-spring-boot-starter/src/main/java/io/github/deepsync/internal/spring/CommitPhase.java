package io.github.deepsync.internal.spring;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.Set;
import org.springframework.core.Ordered;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Follows one Spring transaction towards its commit. Hibernate's last flush comes after Spring's before-commit phase, so a
 * cascade there is too late for what Spring offers on its own.
 */
final class CommitPhase implements TransactionSynchronization, Ordered {
    private final Runnable flush;
    private boolean committing;
    private boolean readOnly;
    private boolean committed;

    /**
     * Creates the follower.
     *
     * @param flush what must run while the transaction's sessions are still open
     */
    CommitPhase(Runnable flush) {
        this.flush = flush;
    }

    /** Whether the thread is in a callback of a transaction that has ended, which Spring still calls active. */
    static boolean hasEnded() {
        return TransactionSynchronizationManager.isActualTransactionActive()
                && (!TransactionSynchronizationManager.isSynchronizationActive()
                        || current().filter(phase -> phase.committed).isPresent());
    }

    /** Runs work. If Spring's before-commit phase has begun, the callbacks that the work registers for it run at once. */
    static void catchingUp(Runnable work) {
        CommitPhase phase =
                current().filter(found -> found.committing && !found.committed).orElse(null);
        if (phase == null) {
            work.run();
            return;
        }
        Set<TransactionSynchronization> known = Collections.newSetFromMap(new IdentityHashMap<>());
        known.addAll(TransactionSynchronizationManager.getSynchronizations());
        work.run();
        TransactionSynchronizationManager.getSynchronizations().stream()
                .filter(each -> !known.contains(each))
                .forEach(late -> late.beforeCommit(phase.readOnly));
    }

    private static Optional<CommitPhase> current() {
        return TransactionSynchronizationManager.isSynchronizationActive()
                ? TransactionSynchronizationManager.getSynchronizations().stream()
                        .filter(CommitPhase.class::isInstance)
                        .map(CommitPhase.class::cast)
                        .findFirst()
                : Optional.empty();
    }

    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }

    @Override
    public void beforeCommit(boolean readOnly) {
        this.committing = true;
        this.readOnly = readOnly;
        flush.run();
    }

    /** For what the other before-commit callbacks did. A failure here is only logged, but has doomed the transaction. */
    @Override
    public void beforeCompletion() {
        if (committing) {
            flush.run();
        }
    }

    @Override
    public void afterCommit() {
        committed = true;
    }
}

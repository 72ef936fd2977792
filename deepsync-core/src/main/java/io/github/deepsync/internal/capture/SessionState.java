package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.session.Hiding;
import java.util.Objects;
import java.util.function.Supplier;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** What DeepSync knows of one session. What it knows of a transaction or a flush is an object that ends with that. */
public final class SessionState {
    final EventSource session;

    /** It lasts until a flush has written, which may be in a later transaction. */
    RemovedEntities removed = new RemovedEntities();

    /** Null unless Hibernate is flushing. A query in a callback makes it ask again meanwhile. */
    @Nullable
    FlushState flush;

    /** Null unless a {@code remove} is under way. */
    @Nullable
    RemoveCall removing;

    /** The merge that is under way, the innermost if they cascade. */
    @Nullable
    MergeCall merging;

    private TransactionState transaction = new TransactionState();
    private boolean cascading;
    private boolean seesDeleted;

    SessionState(EventSource session) {
        this.session = session;
    }

    public EventSource session() {
        return session;
    }

    public TransactionState transaction() {
        return transaction;
    }

    public Backlog backlog() {
        return transaction.backlog;
    }

    /** Whether a cascade is running. Flushes that its callbacks and listeners cause only record. */
    public boolean isCascading() {
        return cascading;
    }

    public void setCascading(boolean cascading) {
        this.cascading = cascading;
    }

    public <T extends @Nullable Object> T withDeleted(Supplier<T> work) {
        boolean outer = seesDeleted;
        seesDeleted = true;
        try {
            return Hiding.lifted(session, true, work);
        } finally {
            seesDeleted = outer;
        }
    }

    boolean seesDeleted() {
        return seesDeleted;
    }

    /** A failure has left the transaction half done: it must not commit, whoever catches the exception. */
    public void fail() {
        session.markForRollbackOnly();
        transaction.backlog = new Backlog();
    }

    void endTransaction() {
        TransactionState ended = transaction;
        transaction = new TransactionState();
        ended.resources().end();
    }

    FlushState requireFlush() {
        return Objects.requireNonNull(flush);
    }
}

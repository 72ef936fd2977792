package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.sql.HeldRows;
import java.util.Objects;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** What DeepSync knows of one session. What it knows of a transaction or a flush is an object that ends with that. */
public final class SessionState {
    public final EventSource session;

    /** It lasts until a flush has written, which may be in a later transaction. */
    public RemovedEntities removed = new RemovedEntities();

    /** Null unless Hibernate is flushing. A query in a callback makes it ask again meanwhile. */
    public @Nullable FlushState flush;

    /** Null unless a {@code remove} is under way. */
    public @Nullable RemoveCall removing;

    /** The merge that is under way, the innermost if they cascade. */
    public @Nullable MergeCall merging;

    private TransactionState transaction = new TransactionState();
    private boolean cascading;

    SessionState(EventSource session) {
        this.session = session;
    }

    public EventSource session() {
        return session;
    }

    public TransactionState transaction() {
        return transaction;
    }

    public HeldRows heldRows() {
        return transaction.resources().facts().held;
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

    /** A cascade is about to call a callback or a listener, which may write anything, or leave something to flush. */
    public void runsApplicationCode() {
        backlog().requestFlush();
        heldRows().forget();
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

    /** False while a flush is still cascading, when an identity insert may come before the flush is planned. */
    public boolean isWriting() {
        return flush != null && session.getPersistenceContextInternal().isFlushing();
    }

    /** Whether the application has removed an entity with {@code @Deleted} here, however much was flushed since. */
    public boolean hasRemovedSoftly(MappedEntity entity, Object instance) {
        return removed.unflushedMarks.contains(instance)
                || (transaction.softRemovals.containsKey(instance) && entity.isMarked(instance));
    }

    public FlushState requireFlush() {
        return Objects.requireNonNull(flush);
    }
}

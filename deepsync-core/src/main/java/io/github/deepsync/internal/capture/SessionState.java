package io.github.deepsync.internal.capture;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.internal.engine.Cascade;
import io.github.deepsync.internal.engine.LockPlan;
import io.github.deepsync.internal.engine.work.Changes;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.rows.TypedKey;
import io.github.deepsync.internal.session.TransactionResources;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** What one session has done in its present transaction that no cascade has dealt with yet. */
public final class SessionState {

    final EventSource session;
    private final SyncGraph graph;

    /** Whether Hibernate is flushing. A query in a callback makes it ask again meanwhile. */
    boolean flushing;

    /** How many {@code remove} calls are under way, one inside the other. */
    int removing;

    /** Whether the session may hold removed entities that others still refer to. */
    boolean hasRemovals;

    Changes changes = new Changes();
    LinkWatch links = new LinkWatch();

    /** The locks for the flush that is about to write, if it has any rows of the graph. */
    private @Nullable LockPlan plan;

    /** The rows that new rows refer to: those that are yet to be locked, and all that this transaction has met. */
    final KeySets<Route> unlockedEnds = new KeySets<>();

    final KeySets<Route> knownEnds = new KeySets<>();

    /** The rows whose collections the flush will write, which counts as an update though no event says so. */
    final KeySets<EntityType> collectionOwners = new KeySets<>();

    /** Rows for which it matters whether another transaction has deleted or restored them since they were loaded. */
    final KeySets<EntityType> doubtfulMarkers = new KeySets<>();

    /** What their markers said just before the flush wrote them. */
    final Map<TypedKey, Boolean> wasLive = new HashMap<>();

    /** The rows whose own references the flush will change. */
    final KeySets<Route> relinked = new KeySets<>();

    /** The rows that the application took out of the entities that are being removed. */
    final KeySets<EntityType> orphans = new KeySets<>();

    final Set<Object> removedWithOwner = Collections.newSetFromMap(new IdentityHashMap<>());

    private TransactionResources transaction = new TransactionResources();
    private @Nullable Cascade begun;
    private boolean cascading;
    private boolean needsFlush;
    private boolean commitForbidden;

    SessionState(EventSource session, SyncGraph graph) {
        this.session = session;
        this.graph = graph;
    }

    public EventSource session() {
        return session;
    }

    public TransactionResources transaction() {
        return transaction;
    }

    /** Hands over what has been recorded, and starts afresh. */
    public Changes takeChanges() {
        Changes taken = changes;
        changes = new Changes();
        return taken;
    }

    public boolean hasChanges() {
        return !changes.isEmpty() || begun != null;
    }

    /** The cascade that a delete began in mid-flush, or else a new one. It is kept until {@link #takeCascade}. */
    public Cascade beginCascade(Supplier<Cascade> fresh) {
        if (begun == null) {
            begun = fresh.get();
        }
        return begun;
    }

    public Cascade takeCascade(Supplier<Cascade> fresh) {
        Cascade cascade = beginCascade(fresh);
        begun = null;
        return cascade;
    }

    /** Whether a cascade is running. Flushes that its callbacks and listeners cause only record. */
    public boolean isCascading() {
        return cascading;
    }

    public void setCascading(boolean cascading) {
        this.cascading = cascading;
    }

    /** Application code ran during a cascade, and may have left something to flush. */
    public void requestFlush() {
        needsFlush = true;
    }

    public boolean takeFlushRequest() {
        boolean requested = needsFlush;
        needsFlush = false;
        return requested;
    }

    /** Has the transaction fail if it tries to commit. */
    public void forbidCommit() {
        commitForbidden = true;
    }

    void requireCommitAllowed() {
        if (commitForbidden) {
            fail();
            throw new InvalidSyncRequestException(
                    "The work given to DeepSync.preview tried to commit a transaction of its own,"
                            + " and a preview must change nothing. Have it join the preview's transaction instead of REQUIRES_NEW.");
        }
    }

    /** A failure has left the transaction half done: it must not commit, whoever catches the exception. */
    public void fail() {
        session.markForRollbackOnly();
        forget();
    }

    LockPlan plan() {
        if (plan == null) {
            plan = new LockPlan(graph);
        }
        return plan;
    }

    boolean hasPlan() {
        return plan != null;
    }

    void dropPlan() {
        plan = null;
    }

    /** Forgets what an auto-flush was about to write, before it found that it need not. */
    void dropPlanned() {
        dropPlan();
        links.dropUnread();
        doubtfulMarkers.clear();
        collectionOwners.clear();
        relinked.clear();
    }

    void endTransaction() {
        TransactionResources ended = transaction;
        transaction = new TransactionResources();
        forget();
        knownEnds.clear();
        commitForbidden = false;
        // A removal may be waiting for a flush in the next transaction, so hasRemovals stays.
        ended.end();
    }

    private void forget() {
        changes = new Changes();
        links = new LinkWatch();
        begun = null;
        needsFlush = false;
        dropPlanned();
        unlockedEnds.clear();
        removedWithOwner.clear();
        wasLive.clear();
    }
}

package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.store.RowAccess;
import java.util.List;

/** What capturing needs from the rest of DeepSync. */
public interface CascadeTrigger {

    /** Whether this thread's changes are to go unseen. */
    boolean isSuspended();

    /** Whether some listener wants to hear of the links along a route. */
    boolean reportsLinksOf(Route route);

    /** Whether a live row is refused under a deleted source along a route. */
    boolean guards(Route route);

    Settings settings();

    RowAccess rowsOf(SessionState state);

    /** For statements that go with Hibernate's own, and are no part of a cascade. */
    SqlContext statementsOf(SessionState state);

    /** A transaction has written all that it will, and is about to commit. */
    void committing(SessionState state);

    /** A flush is about to write. */
    void flushing(SessionState state);

    /** Runs a physical delete, and what follows from it, before the flush goes on. */
    void deleteNow(SessionState state, FlushChanges changes);

    /** Does to rows of a type and its subclasses what {@code remove} would, and what follows from that. */
    void remove(SessionState state, Class<?> type, List<Key> keys);

    /**
     * Runs the cascades that are pending.
     *
     * @param mayFlush false if the session's unflushed changes must stay so
     */
    void cascade(SessionState state, boolean mayFlush);
}

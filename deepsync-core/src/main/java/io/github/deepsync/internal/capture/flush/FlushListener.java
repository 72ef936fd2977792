package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.capture.state.FlushState;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.sql.Conflicts;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.hibernate.FlushMode;
import org.hibernate.event.spi.AutoFlushEvent;
import org.hibernate.event.spi.AutoFlushEventListener;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.FlushEvent;
import org.hibernate.event.spi.FlushEventListener;
import org.jspecify.annotations.Nullable;

/**
 * Stands around the listeners that flush, so that it learns of the end of a flush however that comes. Only the outermost
 * flush runs a cascade.
 */
public record FlushListener(
        List<FlushEventListener> flushers,
        List<AutoFlushEventListener> autoFlushers,
        SessionStates sessions,
        FlushPhases phases,
        QuerySpaces spaces,
        SqlDialect dialect)
        implements FlushEventListener, AutoFlushEventListener {

    @Override
    public void onFlush(FlushEvent event) {
        around(event, null, () -> flushers.forEach(listener -> listener.onFlush(event)), () -> true);
    }

    @Override
    public void onAutoFlush(AutoFlushEvent event) {
        EventSource session = event.getSession();
        // In the middle of a persist or a merge the entities are half done, and only Hibernate may decide to flush
        // them.
        boolean mayFlush = session.getPersistenceContextInternal().getCascadeLevel() == 0;
        around(
                event,
                mayFlush ? event : null,
                () -> autoFlushers.forEach(listener -> listener.onAutoFlush(event)),
                event::isFlushRequired);
        // An identity insert leaves Hibernate nothing to flush. Its cascade must not run ahead of the session's edits.
        SessionState state = sessions.of(session);
        if (mayFlush
                && state.backlog().hasChanges()
                && state.flush == null
                && !state.isCascading()
                && isAutomatic(session.getHibernateFlushMode())
                && state.backlog().changes.types().anyMatch(type -> spaces.concerns(event, type))) {
            session.flush();
        }
    }

    /** Overrides a method that only Hibernate 6.6 has. */
    @SuppressWarnings({"unused", "EffectivelyPrivate"})
    public void onAutoPreFlush(EventSource session) {
        phases.beforePreFlush(sessions.of(session));
        autoFlushers.forEach(listener -> HibernateVersions.autoPreFlush(listener, session));
    }

    private void around(FlushEvent event, @Nullable AutoFlushEvent query, Runnable flush, BooleanSupplier wrote) {
        SessionState state = sessions.of(event.getSession());
        if (state.flush != null) {
            flush.run();
            return;
        }
        try {
            state.heldRows().during(() -> flushAndCascade(state, query, flush, wrote));

        } catch (RuntimeException failure) {
            // Hibernate does not do this for an auto-flush, whose exception the application may well catch.
            state.fail();
            throw Conflicts.retryable(failure, dialect);
        } catch (Error failure) {
            state.fail();
            throw failure;
        }
    }

    private void flushAndCascade(
            SessionState state, @Nullable AutoFlushEvent query, Runnable flush, BooleanSupplier wrote) {
        state.flush = new FlushState(query, state.isCascading());
        try {
            phases.beforeFlush(state);
            flush.run();
            if (wrote.getAsBoolean()) {
                phases.afterWriting(state);
            }
        } finally {
            state.flush = null;
        }
        if (wrote.getAsBoolean()) {
            phases.cascade(state, state.session.getPersistenceContextInternal().getCascadeLevel() == 0);
        }
    }

    private static boolean isAutomatic(FlushMode mode) {
        return mode == FlushMode.AUTO || mode == FlushMode.ALWAYS;
    }
}

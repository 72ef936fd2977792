package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.capture.remove.HeldDeletes;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.hibernate.event.service.spi.DuplicationStrategy;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PreDeleteEvent;
import org.hibernate.event.spi.PreDeleteEventListener;

/**
 * Has the last word on each of Hibernate's deletes, since it must know of every veto before it holds one back. Listeners
 * that are registered later count as its duplicates, and it takes them in.
 */
public final class DeleteStatementListener implements PreDeleteEventListener, DuplicationStrategy {
    private final List<PreDeleteEventListener> vetoers;
    private final SessionStates sessions;
    private final FlushPrelude prelude;
    private final HeldDeletes held;

    public DeleteStatementListener(
            List<PreDeleteEventListener> vetoers, SessionStates sessions, FlushPrelude prelude, HeldDeletes held) {
        this.vetoers = new CopyOnWriteArrayList<>(vetoers);
        this.sessions = sessions;
        this.prelude = prelude;
        this.held = held;
    }

    public boolean hasVetoers() {
        return !vetoers.isEmpty();
    }

    @Override
    public boolean onPreDelete(PreDeleteEvent event) {
        EventSource session = HibernateVersions.sessionOf(event);
        SessionState state = session == null ? null : sessions.of(session);
        if (state != null) {
            prelude.beforeWriting(state);
        }
        boolean veto = false;
        for (PreDeleteEventListener listener : vetoers) {
            veto |= listener.onPreDelete(event);
        }
        if (state == null || state.flush == null) {
            return veto;
        }
        if (veto) {
            state.flush.vetoed.add(event.getEntity());
        }
        return veto || held.hold(state, event);
    }

    @Override
    public boolean areMatch(Object added, Object present) {
        return equals(present) && vetoers.add((PreDeleteEventListener) added);
    }

    @Override
    public DuplicationStrategy.Action getAction() {
        return DuplicationStrategy.Action.KEEP_ORIGINAL;
    }
}

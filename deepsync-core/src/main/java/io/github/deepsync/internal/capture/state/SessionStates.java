package io.github.deepsync.internal.capture.state;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.hibernate.SessionEventListener;
import org.hibernate.event.spi.EventSource;
import org.hibernate.resource.transaction.spi.TransactionObserver;

/** The state of each open session of one factory. It is dropped when a transaction ends, and removed with the session. */
public final class SessionStates {

    private final Consumer<SessionState> beforeCommit;
    private final Map<EventSource, SessionState> states = new ConcurrentHashMap<>();

    public SessionStates(Consumer<SessionState> beforeCommit) {

        this.beforeCommit = beforeCommit;
    }

    public SessionState of(EventSource session) {
        SessionState known = states.get(session);
        return known != null ? known : open(session);
    }

    private SessionState open(EventSource session) {
        SessionState state = new SessionState(session);
        states.put(session, state);
        TransactionObserver observer = new TransactionObserver() {
            @Override
            public void afterBegin() {
                // A rollback over a dead connection may never have reported its end.
                state.endTransaction();
            }

            @Override
            public void beforeCompletion() {
                beforeCommit.accept(state);
            }

            @Override
            public void afterCompletion(boolean successful, boolean delayed) {
                state.endTransaction();
            }
        };
        session.getTransactionCoordinator().addObserver(observer);
        session.getEventListenerManager().addListener(new Closer(() -> {
            states.remove(session);
            if (!session.isTransactionInProgress()) {
                state.endTransaction();
            }
        }));
        return state;
    }

    @SuppressWarnings("serial")
    private record Closer(Runnable action) implements SessionEventListener {

        @Override
        public void end() {
            action.run();
        }
    }
}

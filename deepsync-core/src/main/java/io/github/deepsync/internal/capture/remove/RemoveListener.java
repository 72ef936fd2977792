package io.github.deepsync.internal.capture.remove;

import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import java.util.List;
import org.hibernate.event.spi.DeleteContext;
import org.hibernate.event.spi.DeleteEvent;
import org.hibernate.event.spi.DeleteEventListener;

/** Stands around the listeners of {@code remove}, so that it knows which calls are inside which. */
public record RemoveListener(
        List<DeleteEventListener> removers, SessionStates sessions, RemoveInterceptor removals, ProxyRemovals proxies)
        implements DeleteEventListener {

    @Override
    public void onDelete(DeleteEvent event) {
        SessionState state = sessions.of(event.getSession());
        proxies.around(
                state,
                event.getObject(),
                () -> removals.around(state, event, passed -> removers.forEach(listener -> listener.onDelete(passed))));
    }

    @Override
    public void onDelete(DeleteEvent event, DeleteContext transientEntities) {
        removals.around(
                sessions.of(event.getSession()),
                event,
                passed -> removers.forEach(listener -> listener.onDelete(passed, transientEntities)));
    }
}

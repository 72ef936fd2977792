package io.github.deepsync.internal.capture;

import java.util.List;
import org.hibernate.event.spi.DeleteContext;
import org.hibernate.event.spi.DeleteEvent;
import org.hibernate.event.spi.DeleteEventListener;

/** Stands around the listeners of {@code remove}, so that it knows which calls are inside which. */
final class RemoveListener implements DeleteEventListener {
    private final List<DeleteEventListener> removers;
    private final Capture capture;
    private final Removals removals;
    private final ProxyRemovals proxies;

    RemoveListener(List<DeleteEventListener> removers, Capture capture, Removals removals, ProxyRemovals proxies) {
        this.removers = removers;
        this.capture = capture;
        this.removals = removals;
        this.proxies = proxies;
    }

    @Override
    public void onDelete(DeleteEvent event) {
        SessionState state = capture.stateOf(event.getSession());
        proxies.around(
                state,
                event.getObject(),
                () -> removals.around(state, event, passed -> removers.forEach(listener -> listener.onDelete(passed))));
    }

    @Override
    public void onDelete(DeleteEvent event, DeleteContext transientEntities) {
        removals.around(
                capture.stateOf(event.getSession()),
                event,
                passed -> removers.forEach(listener -> listener.onDelete(passed, transientEntities)));
    }
}

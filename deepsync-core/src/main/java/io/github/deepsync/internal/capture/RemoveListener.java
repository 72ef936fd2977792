package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.compat.HibernateVersions;
import java.util.List;
import java.util.function.Consumer;
import org.hibernate.event.spi.DeleteContext;
import org.hibernate.event.spi.DeleteEvent;
import org.hibernate.event.spi.DeleteEventListener;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PreDeleteEvent;
import org.hibernate.event.spi.PreDeleteEventListener;

/** Stands around the listeners of {@code remove} and of its statement, so that it knows of nested removes and of vetoes. */
final class RemoveListener implements DeleteEventListener, PreDeleteEventListener {

    private final List<DeleteEventListener> removers;
    private final List<PreDeleteEventListener> vetoers;
    private final Capture capture;
    private final Planner planner;
    private final Removals removals;
    private final HeldDeletes held;
    private final Host host;

    RemoveListener(
            List<DeleteEventListener> removers,
            List<PreDeleteEventListener> vetoers,
            Capture capture,
            Planner planner,
            Removals removals,
            HeldDeletes held,
            Host host) {
        this.held = held;
        this.removers = removers;
        this.vetoers = vetoers;
        this.capture = capture;
        this.planner = planner;
        this.removals = removals;
        this.host = host;
    }

    @Override
    public void onDelete(DeleteEvent event) {
        around(event, listener -> listener.onDelete(event));
    }

    @Override
    public void onDelete(DeleteEvent event, DeleteContext transientEntities) {
        around(event, listener -> listener.onDelete(event, transientEntities));
    }

    @Override
    public boolean onPreDelete(PreDeleteEvent event) {
        EventSource session = HibernateVersions.sessionOf(event);
        SessionState state = session == null || host.isSuspended() ? null : capture.stateOf(session);
        if (state != null) {
            planner.beforeWriting(state);
        }
        boolean veto = false;
        for (PreDeleteEventListener listener : vetoers) {
            veto |= listener.onPreDelete(event);
        }
        return veto || (state != null && held.hold(state, event));
    }

    private void around(DeleteEvent event, Consumer<DeleteEventListener> call) {
        SessionState state = capture.stateOf(event.getSession());
        removals.around(state, event.getObject(), () -> removers.forEach(call));
    }
}

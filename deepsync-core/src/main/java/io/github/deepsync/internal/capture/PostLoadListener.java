package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.PendingUpdates;
import java.util.List;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PostLoadEvent;
import org.hibernate.event.spi.PostLoadEventListener;
import org.hibernate.persister.entity.EntityPersister;

/** Shows {@code @PostLoad} a row as it was before the cascade, where the cascade loads it for {@code @PreUpdate}. */
final class PostLoadListener implements PostLoadEventListener {
    private final List<PostLoadEventListener> listeners;
    private final Capture capture;
    private final Schema schema;

    PostLoadListener(List<PostLoadEventListener> listeners, Capture capture, Schema schema) {
        this.listeners = listeners;
        this.capture = capture;
        this.schema = schema;
    }

    @Override
    public void onPostLoad(PostLoadEvent event) {
        // For a row that the session held as a proxy, the event names the proxy's class.
        EntityPersister named = event.getPersister();
        MappedEntity entity = schema.find(named.getSubclassEntityPersister(event.getEntity(), named.getFactory()));
        EventSource session = entity != null && entity.lifecycle().observesUpdates() ? event.getSession() : null;
        PendingUpdates pending = session == null
                ? null
                : capture.stateOf(session).transaction().resources().beingShown();
        Runnable undo =
                entity == null || pending == null ? null : pending.rewind(entity, event.getId(), event.getEntity());
        for (PostLoadEventListener listener : listeners) {
            listener.onPostLoad(event);
        }
        if (undo != null) {
            undo.run();
        }
    }
}

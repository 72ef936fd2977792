package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.capture.state.RemovedEntities;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.PendingUpdates;
import io.github.deepsync.internal.session.entities.PartnerCorrector;
import java.util.List;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PostLoadEvent;
import org.hibernate.event.spi.PostLoadEventListener;
import org.hibernate.persister.entity.EntityPersister;

/**
 * Prepares an entity for {@code @PostLoad}. It gets the right {@link PartnerCorrector}, and where a cascade loads it for
 * {@code @PreUpdate}, the values that it had before the cascade.
 */
public record PostLoadListener(
        List<PostLoadEventListener> listeners, SessionStates sessions, Schema schema, PartnerCorrector partners)
        implements PostLoadEventListener {

    @Override
    public void onPostLoad(PostLoadEvent event) {
        // For a row that the session held as a proxy, the event names the proxy's class.
        EntityPersister named = event.getPersister();
        MappedEntity entity = schema.find(named.getSubclassEntityPersister(event.getEntity(), named.getFactory()));
        if (entity != null && event.getSession() != null) {
            partners.loaded(event.getSession(), entity, event.getEntity());
            RemovedEntities removed = sessions.of(event.getSession()).removed;
            if (removed.references != null) {
                removed.references.loaded(entity.type(), event.getEntity());
            }
            if (removed.loadedAlong != null) {
                removed.loadedAlong.add(event.getEntity());
            }
        }
        EventSource session = entity != null && entity.lifecycle().observesUpdates() ? event.getSession() : null;
        PendingUpdates pending = session == null
                ? null
                : sessions.of(session).transaction().resources().beingShown();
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

package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.Edits;
import java.util.Objects;
import java.util.Set;
import org.hibernate.Hibernate;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PersistContext;
import org.hibernate.event.spi.PersistEvent;
import org.hibernate.event.spi.PersistEventListener;

/** As JPA has it, {@code persist} takes back a {@code remove} that is not flushed yet. A cascade of it does not. */
final class UnremoveListener implements PersistEventListener {
    private final Capture capture;
    private final Schema schema;

    UnremoveListener(Capture capture, Schema schema) {
        this.capture = capture;
        this.schema = schema;
    }

    @Override
    public void onPersist(PersistEvent event) {
        EventSource session = event.getSession();
        Set<Object> marked = capture.stateOf(session).removed.marked;
        Object instance = marked.isEmpty() || !Hibernate.isInitialized(event.getObject())
                ? null
                : Hibernate.unproxy(event.getObject());
        if (instance != null && marked.remove(instance)) {
            MappedEntity entity = Objects.requireNonNull(schema.find(session.getEntityPersister(null, instance)));
            Edits.set(
                    session,
                    entity,
                    instance,
                    Objects.requireNonNull(entity.markerAttribute()),
                    entity.requireMarker().liveValue());
        }
    }

    @Override
    public void onPersist(PersistEvent event, PersistContext createdAlready) {
        // A deleted entity may well be left in a collection that cascades.
    }
}

package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.Edits;
import java.util.Objects;
import java.util.Set;
import org.hibernate.Hibernate;
import org.hibernate.event.spi.PersistContext;
import org.hibernate.event.spi.PersistEvent;
import org.hibernate.event.spi.PersistEventListener;

/**
 * As JPA has it, {@code persist} takes back a {@code remove} that is not flushed yet. A cascade of it takes back only an
 * orphan, which has found a new parent: any other deleted entity may well be left in a collection that cascades.
 */
final class UnremoveListener implements PersistEventListener {
    private final Capture capture;
    private final Schema schema;

    UnremoveListener(Capture capture, Schema schema) {
        this.capture = capture;
        this.schema = schema;
    }

    @Override
    public void onPersist(PersistEvent event) {
        SessionState state = capture.stateOf(event.getSession());
        takeBack(state, event, state.removed.marked);
        takeBack(state, event, state.transaction().orphans);
    }

    @Override
    public void onPersist(PersistEvent event, PersistContext createdAlready) {
        SessionState state = capture.stateOf(event.getSession());
        Set<Object> orphans = state.transaction().orphans;
        Object instance = orphans.isEmpty() || !Hibernate.isInitialized(event.getObject())
                ? null
                : Hibernate.unproxy(event.getObject());
        if (instance != null && orphans.contains(instance) && Adoptions.include(instance, schema, state)) {
            takeBack(state, event, orphans);
        }
    }

    private void takeBack(SessionState state, PersistEvent event, Set<Object> removed) {
        Object instance = removed.isEmpty() || !Hibernate.isInitialized(event.getObject())
                ? null
                : Hibernate.unproxy(event.getObject());
        if (instance != null && removed.remove(instance) && state.session.contains(instance)) {
            state.removed.marked.remove(instance);
            MappedEntity entity = Objects.requireNonNull(schema.find(state.session.getEntityPersister(null, instance)));
            Edits.set(
                    state.session,
                    entity,
                    instance,
                    Objects.requireNonNull(entity.markerAttribute()),
                    entity.requireMarker().liveValue());
        }
    }
}

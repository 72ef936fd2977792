package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.KeptValueGuard;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.FlushEntityEvent;
import org.hibernate.event.spi.FlushEntityEventListener;
import org.hibernate.event.spi.PreInsertEvent;
import org.hibernate.event.spi.PreInsertEventListener;
import org.hibernate.event.spi.PreUpdateEvent;
import org.hibernate.event.spi.PreUpdateEventListener;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Has {@link KeptValueGuard} look at an entity wherever the application's values could get in. It runs before any validator. */
public record KeptValuesListener(Schema schema, CascadeTrigger trigger)
        implements PreInsertEventListener, PreUpdateEventListener, FlushEntityEventListener {

    @Override
    public void onFlushEntity(FlushEntityEvent event) {
        EntityEntry entry = event.getEntityEntry();
        MappedEntity entity = keeping(entry.getPersister());
        if (entity != null && entry.getLoadedState() != null && entry.getStatus() == Status.MANAGED) {
            if (!entry.isExistsInDatabase()) {
                KeptValueGuard.initialize(
                        entity, event.getEntity(), entry.getLoadedState(), trigger.isSuspended(), event.getSession());
            }
            KeptValueGuard.reset(
                    entity, event.getEntity(), entry.getLoadedState(), entry.getLoadedState(), event.getSession());
        }
    }

    @Override
    public boolean onPreInsert(PreInsertEvent event) {
        MappedEntity entity = keeping(event.getPersister());
        if (entity != null) {
            // A stateless session's writes go unseen, like an import's.
            boolean unseen = trigger.isSuspended() || HibernateVersions.sessionOf(event) == null;
            KeptValueGuard.initialize(
                    entity, event.getEntity(), event.getState(), unseen, HibernateVersions.anySessionOf(event));
        }
        return false;
    }

    @Override
    public boolean onPreUpdate(PreUpdateEvent event) {
        MappedEntity entity = keeping(event.getPersister());
        EventSource session = entity == null ? null : HibernateVersions.sessionOf(event);
        if (entity != null && session != null && event.getOldState() != null) {
            KeptValueGuard.reset(entity, event.getEntity(), event.getState(), event.getOldState(), session);
        }
        return false;
    }

    private @Nullable MappedEntity keeping(EntityPersister persister) {
        MappedEntity entity = schema.find(persister);
        return entity == null || (entity.kept().isEmpty() && entity.marker() == null) ? null : entity;
    }
}

package io.github.deepsync.internal.capture.remove;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.ReferenceCleaner;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.hibernate.Hibernate;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Makes {@code remove(getReference(...))} hold. Hibernate deletes such a row without loading it, unless somebody listens
 * to deletes, as DeepSync does. The load can bring in an owner that cascades {@code PERSIST}, which would take the remove
 * back.
 *
 * @param hasVetoers whether anybody but DeepSync is asked before a delete
 */
public record ProxyRemovals(Schema schema, BooleanSupplier hasVetoers, Predicate<Object> isOwnListener) {

    /** Runs the application's {@code remove}. What is loaded only on DeepSync's account then lets go of the removed row. */
    void around(SessionState state, Object removed, Runnable remove) {
        MappedEntity entity = entityThatNeedsNoLoad(removed, state.session);
        if (entity == null) {
            remove.run();
            return;
        }
        List<Object> loaded = new ArrayList<>();
        state.removed.loadedAlong = loaded;
        try {
            remove.run();
        } finally {
            state.removed.loadedAlong = null;
        }
        new ReferenceCleaner(schema, state.session).forgetIn(loaded, entity, removed);
    }

    private @Nullable MappedEntity entityThatNeedsNoLoad(Object removed, EventSource session) {
        EntityPersister persister =
                Hibernate.isInitialized(removed) ? null : RemoveInterceptor.persisterOfProxy(removed, session);
        MappedEntity entity = persister == null ? null : schema.find(persister);
        return entity != null
                        && !entity.lifecycle().observesRemovals()
                        && !hasVetoers.getAsBoolean()
                        && HibernateInternals.deletesUnloaded(
                                entity.persister(), entity.tenant() != null, session, isOwnListener)
                ? entity
                : null;
    }
}

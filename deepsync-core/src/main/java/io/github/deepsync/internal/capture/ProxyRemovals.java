package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.References;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.hibernate.event.spi.EventSource;
import org.hibernate.internal.EmptyInterceptor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.jspecify.annotations.Nullable;

/**
 * Makes {@code remove(getReference(...))} hold. Hibernate deletes such a row without loading it, unless somebody listens
 * to deletes, as DeepSync does. The load can bring in an owner that cascades {@code PERSIST}, which would take the remove
 * back.
 */
final class ProxyRemovals {
    private final Schema schema;
    private final BooleanSupplier othersListen;

    /**
     * Serves one session factory.
     *
     * @param othersListen whether anybody but DeepSync listens to deletes
     */
    ProxyRemovals(Schema schema, BooleanSupplier othersListen) {
        this.schema = schema;
        this.othersListen = othersListen;
    }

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
        new References(schema, state.session).forgetIn(loaded, entity, removed);
    }

    /** The conditions are those of Hibernate's {@code DefaultDeleteEventListener}. */
    @SuppressWarnings("ReferenceEquality")
    private @Nullable MappedEntity entityThatNeedsNoLoad(Object removed, EventSource session) {
        LazyInitializer proxy = HibernateProxy.extractLazyInitializer(removed);
        if (proxy == null || !proxy.isUninitialized()) {
            return null;
        }
        EntityPersister persister =
                session.getFactory().getMappingMetamodel().getEntityDescriptor(proxy.getEntityName());
        MappedEntity entity = schema.find(persister);
        return entity == null
                        || entity.lifecycle().observesRemovals()
                        || persister.hasSubclasses()
                        || persister.hasCascadeDelete()
                        || persister.hasNaturalIdentifier()
                        || persister.hasCollectionNotReferencingPK()
                        || session.getInterceptor() != EmptyInterceptor.INSTANCE
                        || othersListen.getAsBoolean()
                ? null
                : entity;
    }
}

package io.github.deepsync.internal.bridge;

import java.util.Optional;
import java.util.Set;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.FlushEvent;
import org.hibernate.event.spi.FlushEventListener;
import org.hibernate.event.spi.PostUpdateEventListener;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.search.mapper.orm.Search;
import org.hibernate.search.mapper.orm.event.impl.HibernateOrmListenerContextProvider;
import org.hibernate.search.mapper.orm.event.impl.HibernateSearchEventListener;
import org.hibernate.search.mapper.orm.mapping.impl.HibernateOrmMapping;

/** The listener through which Hibernate Search follows a session. Search has no public way to ask which types it follows. */
public final class SearchListener {
    private static final boolean AVAILABLE = HibernateVersions.hasClass("org.hibernate.search.mapper.orm.Search");

    private final Object listener;
    private final Set<String> entityNames;

    private SearchListener(Object listener, Set<String> entityNames) {
        this.listener = listener;
        this.entityNames = entityNames;
    }

    /** Whether the application has Hibernate Search at all. */
    public static boolean isAvailable() {
        return AVAILABLE;
    }

    public static void prove() {
        Hook.SEARCH.require(() -> !AVAILABLE || Internals.areAsExpected());
    }

    public static boolean is(Object listener) {
        return AVAILABLE && Internals.is(listener);
    }

    /** Empty if Search is off, or has not started yet. */
    public static Optional<SearchListener> of(SessionFactoryImplementor factory) {
        return HibernateInternals.listeners(factory, EventType.POST_UPDATE).stream()
                .filter(SearchListener::is)
                .findFirst()
                .map(listener -> new SearchListener(listener, Internals.entityNames(factory)));
    }

    /** Whether an entity is indexed, or embedded in one that is. */
    public boolean follows(EntityPersister persister) {
        return entityNames.contains(persister.getEntityName());
    }

    /** Has an entity and those that embed it indexed anew, whichever of its attributes have changed. */
    public void reindex(Object instance, Object id, EntityPersister persister, EventSource session) {
        Object[] state = persister.getValues(instance);
        ((PostUpdateEventListener) listener)
                .onPostUpdate(HibernateVersions.postUpdate(instance, id, state, state, new int[0], persister, session));
    }

    /** Whether a transaction is yet to send changes to the indexes. It has sent them by its commit if they go through an outbox. */
    public boolean hasPendingChanges(EventSource session) {
        return Internals.hasPlan(session);
    }

    /** Has the pending documents built, so that their entities may leave the session. */
    public void buildDocuments(EventSource session) {
        ((FlushEventListener) listener).onFlush(new FlushEvent(session));
    }

    /** A class of its own, so that it is loaded only where Search is. */
    private static final class Internals {
        static boolean is(Object listener) {
            return listener instanceof HibernateSearchEventListener;
        }

        static boolean areAsExpected() {
            return FlushEventListener.class.isAssignableFrom(HibernateSearchEventListener.class)
                    && HibernateOrmListenerContextProvider.class.isAssignableFrom(HibernateOrmMapping.class);
        }

        static boolean hasPlan(EventSource session) {
            return providerOf(session.getFactory()).currentIndexingPlanIfExisting(session) != null;
        }

        private static HibernateOrmListenerContextProvider providerOf(SessionFactoryImplementor factory) {
            return (HibernateOrmListenerContextProvider) Search.mapping(factory);
        }

        static Set<String> entityNames(SessionFactoryImplementor factory) {
            return Set.copyOf(providerOf(factory)
                    .typeContextProvider()
                    .byHibernateOrmEntityName()
                    .keys());
        }
    }
}

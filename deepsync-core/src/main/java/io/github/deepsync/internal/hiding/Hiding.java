package io.github.deepsync.internal.hiding;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.bridge.Hook;
import java.util.Map;
import java.util.Objects;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.spi.EventSource;
import org.hibernate.loader.ast.spi.NaturalIdLoader;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.spi.PersisterFactory;
import org.jspecify.annotations.Nullable;

/** What one session factory hides. */
public final class Hiding {

    /**
     * An entity hierarchy with {@code @Deleted}, by the paths of its attributes.
     *
     * @param name that of its root in JPQL
     * @param tenant null if it has no {@code @TenantId}
     */
    public record Marked(
            String name, String marker, @Nullable String tenant) {}

    /** What only a session can tell, since its entities may be ahead of the database, or come from a cache. */
    public interface Sessions {

        /** Whether {@code find} must pass over an entity that has been loaded. */
        boolean hides(EventSource session, Object instance);

        /** Lazy attributes of an enhanced entity have been loaded. */
        void attributesLoaded(EventSource session, Object instance);

        /**
         * Hibernate is about to remove all the join rows of an owner, also those to deleted rows.
         *
         * @param statement its statement for that, or null if it takes more than one
         * @param usual has it do so
         */
        void removeLinks(
                EventSource session,
                CollectionPersister collection,
                Object owner,
                @Nullable String statement,
                Runnable usual);
    }

    private final Map<String, Marked> byRootEntity;
    private final Map<String, String> linkEntities;
    private final boolean hidesAllPartners;
    private volatile @Nullable Sessions sessions;

    /**
     * Describes the factory.
     *
     * @param linkEntities for each many-to-many whose join table is that of an entity with {@code @Deleted}, that entity
     */
    public Hiding(Map<String, Marked> byRootEntity, Map<String, String> linkEntities, boolean hidesAllPartners) {
        this.byRootEntity = Map.copyOf(byRootEntity);
        this.linkEntities = Map.copyOf(linkEntities);
        this.hidesAllPartners = hidesAllPartners;
    }

    /** To be called before Hibernate builds the factory's persisters. */
    public void install(SessionFactoryImplementor factory) {
        if (byRootEntity.isEmpty()) {
            return;
        }
        if (!(factory.getServiceRegistry().requireService(PersisterFactory.class)
                instanceof HidingPersisterFactory persisters)) {
            throw new DeepSyncException("@Deleted cannot hide rows, because another library has replaced Hibernate's"
                    + " PersisterFactory service. Remove that library, or use another style of soft delete.");
        }
        persisters.use(this);
    }

    /** Fails unless Hibernate asks DeepSync's persisters for their conditions. */
    public void prove(SessionFactoryImplementor factory) {
        byRootEntity.keySet().stream()
                .sorted()
                .map(factory.getMappingMetamodel()::getEntityDescriptor)
                .map(EntityHider::conditionsOf)
                .filter(Objects::nonNull)
                .findFirst()
                .ifPresent(conditions -> Hook.HIDING.require(() -> conditions.reachQueries()
                        && HibernateVersions.hasMethod(NaturalIdLoader.class, HidingLoaders.RESOLVE_ID)));
    }

    /** To be called once the factory is built. */
    public void start(Sessions started) {
        sessions = started;
    }

    /** Whether a reference reads a deleted row as null. Only the inverse side of a one-to-one can. */
    public boolean hidesPartner(EntityAssociationMapping reference) {
        return reference.getSideNature() == ForeignKeyDescriptor.Nature.TARGET
                && (hidesAllPartners
                        || reference
                                .asAttributeMapping()
                                .getAttributeMetadata()
                                .getCascadeStyle()
                                .hasOrphanDelete());
    }

    @Nullable
    Marked markedOf(String rootEntity) {
        return byRootEntity.get(rootEntity);
    }

    @Nullable
    String linkEntityOf(String collectionRole) {
        return linkEntities.get(collectionRole);
    }

    /** A stateless session sees whatever it asks for by id. */
    boolean hides(SharedSessionContractImplementor session, @Nullable Object instance) {
        Sessions started = sessions;
        return instance != null
                && started != null
                && session instanceof EventSource source
                && started.hides(source, instance);
    }

    void attributesLoaded(SharedSessionContractImplementor session, Object instance) {
        Sessions started = sessions;
        if (started != null && session instanceof EventSource source) {
            started.attributesLoaded(source, instance);
        }
    }

    void removeLinks(
            SharedSessionContractImplementor session,
            CollectionPersister collection,
            Object owner,
            @Nullable String statement,
            Runnable usual) {
        Sessions started = sessions;
        if (started != null && session instanceof EventSource source) {
            started.removeLinks(source, collection, owner, statement, usual);
        } else {
            usual.run();
        }
    }
}

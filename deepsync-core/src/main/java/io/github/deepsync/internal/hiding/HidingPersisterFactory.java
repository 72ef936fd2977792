package io.github.deepsync.internal.hiding;

import io.github.deepsync.InvalidSyncMappingException;
import io.github.deepsync.internal.bridge.HibernateInternals;
import java.util.List;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.mapping.ToOne;
import org.hibernate.metamodel.spi.RuntimeModelCreationContext;
import org.hibernate.persister.collection.BasicCollectionPersister;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.collection.OneToManyPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.JoinedSubclassEntityPersister;
import org.hibernate.persister.entity.SingleTableEntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.persister.spi.PersisterClassResolver;
import org.hibernate.persister.spi.PersisterFactory;
import org.hibernate.service.spi.ServiceRegistryAwareService;
import org.hibernate.service.spi.ServiceRegistryImplementor;
import org.jspecify.annotations.Nullable;

/** Makes DeepSync's persisters in place of Hibernate's standard ones, in a factory that has rows to hide. */
@SuppressWarnings("serial")
public final class HidingPersisterFactory implements PersisterFactory, ServiceRegistryAwareService {

    private final PersisterFactory usual;
    private @Nullable Hiding hiding;

    /** Stands before Hibernate's own factory, or the application's. */
    public HidingPersisterFactory(PersisterFactory usual) {
        this.usual = usual;
    }

    void use(Hiding used) {
        hiding = used;
    }

    @Override
    public void injectServices(ServiceRegistryImplementor services) {
        if (usual instanceof ServiceRegistryAwareService aware) {
            aware.injectServices(services);
        }
    }

    @Override
    public EntityPersister createEntityPersister(
            PersistentClass entity,
            EntityDataAccess cache,
            NaturalIdDataAccess naturalIds,
            RuntimeModelCreationContext context) {
        if (hiding == null) {
            return usual.createEntityPersister(entity, cache, naturalIds, context);
        }
        Class<?> type = resolver(context).getEntityPersisterClass(entity);
        if (isStandard() && type == SingleTableEntityPersister.class) {
            return new HidingEntityPersister.SingleTable(entity, cache, naturalIds, context, hiding);
        } else if (isStandard() && type == JoinedSubclassEntityPersister.class) {
            return new HidingEntityPersister.Joined(entity, cache, naturalIds, context, hiding);
        } else if (isStandard() && type == UnionSubclassEntityPersister.class) {
            return new HidingEntityPersister.TablePerClass(entity, cache, naturalIds, context, hiding);
        } else if (hiding.markedOf(entity.getRootClass().getEntityName()) != null) {
            throw customPersister(entity.getEntityName());
        }
        return usual.createEntityPersister(entity, cache, naturalIds, context);
    }

    @Override
    public CollectionPersister createCollectionPersister(
            org.hibernate.mapping.Collection collection,
            @Nullable CollectionDataAccess cache,
            RuntimeModelCreationContext context) {
        if (hiding == null || !holdsHiddenRows(hiding, collection)) {
            return usual.createCollectionPersister(collection, cache, context);
        }
        Class<?> type = resolver(context).getCollectionPersisterClass(collection);
        CollectionDataAccess guarded = cache == null ? null : new LiveCollectionCache(cache);
        if (isStandard() && type == OneToManyPersister.class) {
            return new HidingCollectionPersisters.ByForeignKey(collection, guarded, context, hiding);
        } else if (isStandard() && type == BasicCollectionPersister.class) {
            return new HidingCollectionPersisters.ByJoinTable(collection, guarded, context, hiding);
        }
        throw customPersister(collection.getRole());
    }

    private boolean isStandard() {
        return HibernateInternals.isStandard(usual);
    }

    private static boolean holdsHiddenRows(Hiding hiding, org.hibernate.mapping.Collection collection) {
        String element = collection.getElement() instanceof org.hibernate.mapping.OneToMany many
                ? many.getReferencedEntityName()
                : collection.getElement() instanceof ToOne one ? one.getReferencedEntityName() : null;
        PersistentClass entity =
                element == null ? null : collection.getMetadata().getEntityBinding(element);
        return hiding.linkEntityOf(collection.getRole()) != null
                || (entity != null && hiding.markedOf(entity.getRootClass().getEntityName()) != null);
    }

    private static PersisterClassResolver resolver(RuntimeModelCreationContext context) {
        return context.getServiceRegistry().requireService(PersisterClassResolver.class);
    }

    private static InvalidSyncMappingException customPersister(String where) {
        return new InvalidSyncMappingException(
                List.of(
                        where + ": it has a custom persister, so @Deleted cannot hide its"
                                + " rows. Leave it Hibernate's standard persister and PersisterFactory, or use another style of soft delete."));
    }
}

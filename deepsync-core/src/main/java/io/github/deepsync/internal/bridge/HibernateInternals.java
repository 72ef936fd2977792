package io.github.deepsync.internal.bridge;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hibernate.action.internal.DelayedPostInsertIdentifier;
import org.hibernate.binder.internal.TenantIdBinder;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.internal.Collections;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.internal.EvictVisitor;
import org.hibernate.event.internal.PostDeleteEventListenerStandardImpl;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.EventType;
import org.hibernate.generator.Generator;
import org.hibernate.generator.internal.CurrentTimestampGeneration;
import org.hibernate.internal.EmptyInterceptor;
import org.hibernate.loader.ast.internal.CollectionElementLoaderByIndex;
import org.hibernate.loader.ast.internal.LoaderSqlAstCreationState;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.internal.PersisterFactoryImpl;
import org.hibernate.persister.internal.PersisterFactoryInitiator;
import org.hibernate.persister.spi.PersisterFactory;
import org.hibernate.property.access.internal.PropertyAccessStrategyBackRefImpl;
import org.hibernate.service.spi.ServiceRegistryImplementor;
import org.hibernate.sql.ast.spi.SqlAstCreationState;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.results.internal.SqlSelectionImpl;
import org.jspecify.annotations.Nullable;

/** The few things that only Hibernate's internal classes know or do. */
public final class HibernateInternals {
    /** The filter through which Hibernate applies {@code @TenantId}. It is off for a tenant that sees all. */
    public static final String TENANT_FILTER = TenantIdBinder.FILTER_NAME;

    /** It goes by name, since it cannot be loaded without Bean Validation. */
    private static final String VALIDATOR = "org.hibernate.boot.beanvalidation.BeanValidationEventListener";

    private static final boolean LOADS_TO_CHECK_TENANT =
            HibernateVersions.hasClass("org.hibernate.engine.internal.TenantIdHelper");

    private HibernateInternals() {}

    public static void proveTenantFilter(SessionFactoryImplementor factory) {
        Hook.TENANTS.require(() -> factory.getDefinedFilterNames().contains(TENANT_FILTER));
    }

    public static <L> List<L> listeners(SessionFactoryImplementor factory, EventType<L> type) {
        List<L> listeners = new ArrayList<>();
        factory.getEventEngine()
                .getListenerRegistry()
                .getEventListenerGroup(type)
                .fireEventOnEachListener(listeners, (listener, list) -> list.add(listener));
        return listeners;
    }

    public static boolean isValidator(Object listener) {
        Hook.VALIDATION.require(() -> HibernateVersions.hasClass(VALIDATOR));
        return Stream.<Class<?>>iterate(listener.getClass(), Objects::nonNull, Class::getSuperclass)
                .anyMatch(type -> type.getName().equals(VALIDATOR));
    }

    /** Whether something in an entity's state stands for what is not fetched, or for a key that only the owner of a collection maps. */
    public static boolean isPlaceholder(@Nullable Object inState) {
        return inState == LazyPropertyInitializer.UNFETCHED_PROPERTY
                || inState == PropertyAccessStrategyBackRefImpl.UNKNOWN;
    }

    /** Whether an id stands in for one that an identity column is yet to give. */
    public static boolean isPendingId(Object id) {
        return id instanceof DelayedPostInsertIdentifier;
    }

    /** Whether a generator gives the present time, and so needs no entity. */
    public static boolean isClock(Generator generator) {
        return generator instanceof CurrentTimestampGeneration;
    }

    /** The attribute of the other entity that a to-one goes by, or null if that is its id. */
    public static @Nullable String referencedProperty(EntityAssociationMapping reference) {
        return ((ToOneAttributeMapping) reference).getReferencedPropertyName();
    }

    public static void evictCollections(EventSource session, Object instance, EntityPersister persister) {
        new EvictVisitor(session, instance)
                .processEntityPropertyValues(persister.getValues(instance), persister.getPropertyTypes());
    }

    /** Has a flush treat a collection as one that its owner still uses. */
    @SuppressWarnings({"deprecation", "removal"}) // Hibernate's own flush still takes the collection's type.
    public static void markReached(
            PersistentCollection<?> collection, CollectionPersister persister, Object owner, EventSource session) {
        Collections.processReachableCollection(collection, persister.getCollectionType(), owner, session);
    }

    /**
     * Whether Hibernate would delete a proxy's row without loading it, but for DeepSync's listeners. The conditions are those of its
     * {@code DefaultDeleteEventListener}, apart from callbacks and listeners that come before a delete.
     */
    @SuppressWarnings("ReferenceEquality")
    public static boolean deletesUnloaded(
            EntityPersister persister, boolean hasTenant, EventSource session, Predicate<Object> isOwnListener) {
        return session.getInterceptor() == EmptyInterceptor.INSTANCE
                && !(hasTenant && LOADS_TO_CHECK_TENANT)
                && !persister.hasSubclasses()
                && !persister.hasCascadeDelete()
                && !persister.hasNaturalIdentifier()
                && !persister.hasCollectionNotReferencingPK()
                && listeners(session.getFactory(), EventType.POST_COMMIT_DELETE).isEmpty()
                && listeners(session.getFactory(), EventType.POST_DELETE).stream()
                        .allMatch(listener -> listener instanceof PostDeleteEventListenerStandardImpl
                                || isOwnListener.test(listener));
    }

    /** Whether Hibernate is writing the SQL of a load by key. */
    public static boolean isLoader(@Nullable SqlAstCreationState state) {
        return state instanceof LoaderSqlAstCreationState;
    }

    /** Loads one element of a collection, by a statement that is made for the session as it is now. */
    public static @Nullable Object loadElement(
            PluralAttributeMapping collection, Object owner, Object index, SharedSessionContractImplementor session) {
        return new CollectionElementLoaderByIndex(collection, session.getLoadQueryInfluencers(), session.getFactory())
                .load(owner, index, session);
    }

    public static SqlSelection selectionOf(Expression expression) {
        return new SqlSelectionImpl(expression);
    }

    /** The factory that Hibernate would use without DeepSync. */
    public static PersisterFactory usualPersisterFactory(
            Map<String, Object> settings, ServiceRegistryImplementor services) {
        return PersisterFactoryInitiator.INSTANCE.initiateService(settings, services);
    }

    public static boolean isStandard(PersisterFactory factory) {
        return factory.getClass() == PersisterFactoryImpl.class;
    }
}

package io.github.deepsync.internal.spring;

import io.github.deepsync.internal.mapping.boot.ViewFilters;
import io.github.deepsync.internal.runtime.DeepSyncIntegrator;
import io.github.deepsync.internal.runtime.DeepSyncServices;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.UUID;
import java.util.stream.Stream;
import org.hibernate.boot.spi.AdditionalMappingContributor;
import org.hibernate.collection.spi.PersistentBag;
import org.hibernate.collection.spi.PersistentIdentifierBag;
import org.hibernate.collection.spi.PersistentList;
import org.hibernate.collection.spi.PersistentMap;
import org.hibernate.collection.spi.PersistentSet;
import org.hibernate.engine.jdbc.spi.JdbcServices;
import org.hibernate.event.spi.AbstractEvent;
import org.hibernate.event.spi.AutoFlushEventListener;
import org.hibernate.event.spi.PostDeleteEvent;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.integrator.spi.Integrator;
import org.hibernate.internal.SessionFactoryImpl;
import org.hibernate.loader.ast.spi.MultiIdEntityLoader;
import org.hibernate.loader.ast.spi.MultiNaturalIdLoader;
import org.hibernate.loader.ast.spi.NaturalIdLoader;
import org.hibernate.persister.entity.AbstractEntityPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.mutation.AbstractMutationCoordinator;
import org.hibernate.query.internal.QueryEngineImpl;
import org.hibernate.query.internal.QueryParameterBindingImpl;
import org.hibernate.query.sqm.internal.SqmJdbcExecutionContextAdapter;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableInsertStrategy;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableMutationStrategy;
import org.hibernate.query.sqm.sql.SqmTranslatorFactory;
import org.hibernate.service.spi.ServiceContributor;
import org.hibernate.sql.exec.spi.JdbcMutationExecutor;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.aot.hint.TypeReference;

/** What a native image must keep for DeepSync. Spring's own JPA support already keeps the entities' members. */
public final class DeepSyncRuntimeHints implements RuntimeHintsRegistrar {

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
        hints.resources().registerPattern("META-INF/services/" + Integrator.class.getName());
        // DeepSync asks whether these are there.
        Stream.of(
                        "envers/Audited",
                        "search/mapper/orm/Search",
                        "engine/internal/TenantIdHelper",
                        "boot/beanvalidation/BeanValidationEventListener")
                .forEach(name -> hints.resources().registerPattern("org/hibernate/" + name + ".class"));
        hints.reflection()
                .registerTypeIfPresent(classLoader, "org.postgresql.PGStatement", MemberCategory.INVOKE_PUBLIC_METHODS);
        hints.reflection().registerType(DeepSyncIntegrator.class, MemberCategory.INVOKE_PUBLIC_CONSTRUCTORS);
        hints.reflection().registerType(PostUpdateEvent.class, MemberCategory.INVOKE_PUBLIC_CONSTRUCTORS);
        hints.reflection().registerType(PostDeleteEvent.class, MemberCategory.INVOKE_PUBLIC_CONSTRUCTORS);
        hints.reflection().registerType(AbstractEvent.class, MemberCategory.INVOKE_PUBLIC_METHODS);
        hints.reflection().registerType(NaturalIdLoader.class, MemberCategory.INVOKE_PUBLIC_METHODS);
        hints.reflection()
                .registerTypeIfPresent(
                        classLoader,
                        "org.hibernate.query.sqm.internal.SqmInterpretationsKey",
                        MemberCategory.INVOKE_PUBLIC_METHODS);
        hints.reflection().registerType(AutoFlushEventListener.class, MemberCategory.INVOKE_PUBLIC_METHODS);
        Stream.of(
                        EntityPersister.class,
                        SqmTranslatorFactory.class,
                        JdbcServices.class,
                        JdbcMutationExecutor.class,
                        MultiIdEntityLoader.class,
                        NaturalIdLoader.class,
                        MultiNaturalIdLoader.class,
                        SqmMultiTableMutationStrategy.class,
                        SqmMultiTableInsertStrategy.class)
                .forEach(type -> hints.proxies().registerJdkProxy(type));
        hints.proxies().registerJdkProxy(TypeReference.of("org.hibernate.query.sqm.mutation.spi.MultiTableHandler"));
        hints.resources().registerPattern("META-INF/services/" + AdditionalMappingContributor.class.getName());
        hints.resources().registerPattern("META-INF/services/" + ServiceContributor.class.getName());
        Stream.of(ViewFilters.class, DeepSyncServices.class).forEach(service -> hints.reflection()
                .registerType(service, MemberCategory.INVOKE_PUBLIC_CONSTRUCTORS));
        Stream.of(
                        PersistentBag.class,
                        PersistentIdentifierBag.class,
                        PersistentList.class,
                        PersistentSet.class,
                        PersistentMap.class,
                        QueryEngineImpl.class,
                        SessionFactoryImpl.class,
                        QueryParameterBindingImpl.class,
                        SqmJdbcExecutionContextAdapter.class,
                        AbstractEntityPersister.class,
                        AbstractMutationCoordinator.class)
                .forEach(holder -> hints.reflection()
                        .registerType(holder, type -> Arrays.stream(holder.getDeclaredFields())
                                .forEach(field -> type.withField(field.getName()))));
        Stream.of(
                        Long[].class,
                        Integer[].class,
                        Short[].class,
                        BigDecimal[].class,
                        Double[].class,
                        String[].class,
                        UUID[].class)
                .forEach(array -> hints.reflection().registerType(array));
    }
}

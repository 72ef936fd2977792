package io.github.deepsync.laws;

import io.github.deepsync.DeepSync;
import io.github.deepsync.autoconfigure.DeepSyncAutoConfiguration;
import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Paths;
import io.github.deepsync.support.Server;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.io.StringWriter;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.cache.Caching;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cache.spi.CacheImplementor;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactoryBean;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** A running model, or its twin, on a schema of its own. It has only the beans that it needs, so that it starts quickly. */
final class Application implements AutoCloseable {

    final Model model;
    final Database database;
    final EntityManager em;

    private final CompiledModel classes;
    private final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    private final TransactionTemplate transactions;

    /** The id of each row that was created, by its entity and serial number. */
    private final Map<Row, Object> ids = new HashMap<>();

    Application(Model model, CompiledModel classes, Server server, boolean withDeepSync) {
        this.model = model;
        this.classes = classes;
        this.database = new Database(server, model);
        try {
            StringWriter script = new StringWriter();
            start(script, withDeepSync);
            database.create(script.toString());
        } catch (RuntimeException | AssertionError failure) {
            close();
            throw failure;
        }
        this.em = SharedEntityManagerCreator.createSharedEntityManager(factory());
        this.transactions = new TransactionTemplate(context.getBean(JpaTransactionManager.class));
    }

    DeepSync deepSync() {
        return context.getBean(DeepSync.class);
    }

    @SuppressWarnings("unchecked")
    Class<Object> typeOf(EntityShape entity) {
        return (Class<Object>) classes.type(entity.className());
    }

    Object instantiate(String className) {
        return BeanUtils.instantiateClass(classes.type(className));
    }

    @SuppressWarnings("unchecked")
    JpaRepository<Object, Object> repositoryOf(EntityShape entity) {
        return context.getBean(entity.name(), JpaRepository.class);
    }

    @SuppressWarnings("unchecked")
    SoftDeleteRepository<Object, Object> trashOf(EntityShape entity) {
        return context.getBean(entity.name() + "Trash", SoftDeleteRepository.class);
    }

    void created(Row row, Object instance) {
        ids.put(row, factory().getPersistenceUnitUtil().getIdentifier(instance));
    }

    Object idOf(Row row) {
        return ids.get(row);
    }

    Object find(Row row) {
        return em.find(typeOf(row.entity()), idOf(row));
    }

    Object reference(Row row) {
        return em.getReference(typeOf(row.entity()), idOf(row));
    }

    <T> T tx(Supplier<T> work) {
        return transactions.execute(status -> work.get());
    }

    void enableFilters() {
        model.entities().stream()
                .filter(entity -> entity.has(EntityShape.Trait.FILTERED))
                .forEach(entity -> em.unwrap(Session.class).enableFilter(entity.table()));
    }

    /** Runs work, and tells what came of it. */
    Outcome attempt(Function<Application, ?> work) {
        List<?> callbacks =
                (List<?>) ReflectionUtils.getField(ReflectionUtils.findField(classes.outer(), "CALLBACKS"), null);
        callbacks.clear();
        try {
            String result = String.valueOf(work.apply(this));
            return new Outcome(
                    result,
                    null,
                    callbacks.stream().map(String::valueOf).sorted().toList());
        } catch (RuntimeException | AssertionError | StackOverflowError failure) {
            return new Outcome(
                    "threw "
                            + NestedExceptionUtils.getMostSpecificCause(failure)
                                    .getClass()
                                    .getName(),
                    failure,
                    List.of());
        }
    }

    /** Replaces all rows behind Hibernate's back, unless they are these already. */
    void load(Tables tables) {
        if (!tables.equals(database.read())) {
            database.write(tables);
            evictCaches();
        }
    }

    void evictCaches() {
        factory().unwrap(SessionFactory.class).getCache().evictAllRegions();
    }

    void evictCache(Association.Side collection) {
        CacheImplementor cache =
                factory().unwrap(SessionFactoryImplementor.class).getCache();
        if (model.has(Model.Option.CACHES) && cache.getRegion(collection.role()) != null) {
            cache.evictRegion(collection.role());
        }
    }

    @Override
    public void close() {
        context.close();
        database.close();
    }

    private EntityManagerFactory factory() {
        return context.getBean(EntityManagerFactory.class);
    }

    private void start(StringWriter script, boolean withDeepSync) {
        context.setClassLoader(classes);
        if (withDeepSync) {
            TestPropertyValues.of(
                            "deepsync.logging.enabled=false",
                            "deepsync.hide-deleted-partners=" + model.has(Model.Option.HIDE_DELETED_PARTNERS))
                    .applyTo(context);
            context.register(DeepSyncAutoConfiguration.class);
            // The laws hold by any path.
            context.registerBean(FastPaths.class, () -> List.of(FastPaths.DEFAULT, Paths.EAGER, Paths.OFF)
                    .get(model.salt() % 3));
        }
        context.registerBean(LocalContainerEntityManagerFactoryBean.class, () -> {
            LocalContainerEntityManagerFactoryBean factory = new LocalContainerEntityManagerFactoryBean();
            factory.setDataSource(database.source);
            factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
            factory.setManagedTypes(App.entitiesOf(classes.outer()));
            factory.setJpaPropertyMap(settings(script));
            return factory;
        });
        context.registerBean(
                "transactionManager", JpaTransactionManager.class, () -> new JpaTransactionManager(factory()));
        for (EntityShape entity : model.entities()) {
            registerRepository(entity.name(), entity.name() + "Repository");
            if (withDeepSync && entity.isSoft()) {
                registerRepository(entity.name() + "Trash", entity.name() + "Trash");
            }
        }
        // Without this, which @EnableJpaRepositories would add, Spring Data holds on to every session factory.
        context.registerBean(
                ClassUtils.resolveClassName("org.springframework.data.jpa.util.JpaMetamodelCacheCleanup", null));
        context.refresh();
    }

    private void registerRepository(String name, String type) {
        context.registerBean(name, JpaRepositoryFactoryBean.class, classes.type(type));
        context.getBeanDefinition(name).setLazyInit(true);
    }

    private Map<String, Object> settings(StringWriter script) {
        boolean validated = model.entities().stream().anyMatch(entity -> entity.has(EntityShape.Trait.VALIDATED));
        Map<String, Object> settings = new HashMap<>(Map.of(
                "jakarta.persistence.schema-generation.scripts.action",
                "create",
                "jakarta.persistence.schema-generation.scripts.create-target",
                script,
                "jakarta.persistence.validation.mode",
                validated ? "callback" : "none",
                "hibernate.globally_quoted_identifiers",
                model.has(Model.Option.QUOTED_NAMES),
                "hibernate.cache.use_second_level_cache",
                model.has(Model.Option.CACHES)));
        if (model.has(Model.Option.CACHES)) {
            settings.putAll(Map.of(
                    "hibernate.cache.use_query_cache",
                    true,
                    "hibernate.cache.region.factory_class",
                    "jcache",
                    // It copies ids by serialization, and so needs their classes.
                    "hibernate.javax.cache.cache_manager",
                    Caching.getCachingProvider()
                            .getCacheManager(URI.create(UUID.randomUUID().toString()), classes),
                    "hibernate.javax.cache.missing_cache_strategy",
                    "create"));
        }
        return settings;
    }
}

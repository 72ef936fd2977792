package io.github.deepsync.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.DeepSync;
import io.github.deepsync.UnsupportedDatabaseException;
import io.github.deepsync.autoconfigure.DeepSyncAutoConfiguration;
import io.github.deepsync.internal.runtime.DeepSyncIntegrator;
import io.github.deepsync.internal.spring.DeepSyncRuntimeHints;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.Server;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.spi.BootstrapContext;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventType;
import org.hibernate.integrator.spi.Integrator;
import org.hibernate.jpa.boot.spi.IntegratorProvider;
import org.hibernate.service.spi.SessionFactoryServiceRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.target.EmptyTargetSource;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.predicate.RuntimeHintsPredicates;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.task.support.TaskExecutorAdapter;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.support.TransactionTemplate;

class AutoConfigurationTest {

    @Test
    void theDependencyIsAllItTakes() {
        Orchard.application().run(context -> assertThat(Orchard.fell(context.getBean(EntityManagerFactory.class)))
                .isEqualTo(2));
    }

    @Test
    void theBeanBacksOffForTheUsersOwn() {
        DeepSync own = ProxyFactory.getProxy(DeepSync.class, EmptyTargetSource.INSTANCE);

        Orchard.application()
                .withBean("own", DeepSync.class, () -> own)
                .run(context -> assertThat(context).getBeanNames(DeepSync.class).containsExactly("own"));
    }

    static class Unannotated {
        @Entity(name = "Stone")
        static class Stone extends Identified {}
    }

    @Test
    void withNoAnnotatedEntityHibernateIsLeftAsItIs() {
        try (App plain = App.start(Server.H2, Unannotated.class);
                App synced = App.start(Server.H2, Orchard.class)) {
            assertThat(flushListeners(plain)).noneMatch(name -> name.contains("deepsync"));
            assertThat(flushListeners(synced)).anyMatch(name -> name.contains("deepsync"));
        }
    }

    @Test
    void anApplicationWithoutADatabaseStarts() {
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(DeepSyncAutoConfiguration.class))
                .run(context -> assertThat(
                                context.getBean(DeepSync.class).verify().isClean())
                        .isTrue());
    }

    @Test
    void aUsersOwnIntegratorAndListenersKeepWorking() {
        AtomicInteger flushes = new AtomicInteger();
        Integrator integrator = new Integrator() {
            @Override
            public void integrate(Metadata metadata, BootstrapContext bootstrap, SessionFactoryImplementor factory) {
                factory.getEventEngine()
                        .getListenerRegistry()
                        .getEventListenerGroup(EventType.FLUSH)
                        .appendListener(event -> flushes.incrementAndGet());
            }

            @Override
            public void disintegrate(SessionFactoryImplementor factory, SessionFactoryServiceRegistry services) {}
        };
        IntegratorProvider provider = () -> List.of(integrator);

        Orchard.application()
                .withBean(
                        BeanPostProcessor.class,
                        () -> App.hibernateSettings(Map.of("hibernate.integrator_provider", provider)))
                .run(context -> {
                    assertThat(Orchard.fell(context.getBean(EntityManagerFactory.class)))
                            .isEqualTo(2);
                    assertThat(flushes).hasValue(3);
                });
    }

    @Test
    void aWriteWhileBeansAreBeingCreatedCascades() {
        Orchard.application().withUserConfiguration(EarlyWriter.class).run(context -> assertThat(
                        context.getBean(EarlyWriter.class).died)
                .isEqualTo(2));
    }

    static class EarlyWriter {
        final long died;

        EarlyWriter(EntityManagerFactory factory) {
            died = Orchard.fell(factory);
        }
    }

    @Test
    @Timeout(60)
    void aDeferredBootstrapStaysDeferred() {
        List<Runnable> bootstraps = new ArrayList<>();
        LocalContainerEntityManagerFactoryBean factory = factory(App.entitiesOf(Orchard.class));
        factory.setBootstrapExecutor(new TaskExecutorAdapter(bootstraps::add));

        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(DeepSyncAutoConfiguration.class))
                .withBean(LocalContainerEntityManagerFactoryBean.class, () -> factory)
                // The factory is not built until this later bean has been, so waiting for it earlier would hang.
                .withBean(InitializingBean.class, () -> () -> bootstraps.forEach(Runnable::run))
                .run(context -> assertThat(Orchard.fell(context.getBean(EntityManagerFactory.class)))
                        .isEqualTo(2));
    }

    @Test
    void eachOfTwoFactoriesCascadesAndTheBeanTakesTheOneInUse() {
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(DeepSyncAutoConfiguration.class))
                .withBean(
                        "east",
                        LocalContainerEntityManagerFactoryBean.class,
                        () -> factory(App.entitiesOf(Orchard.class)))
                .withBean(
                        "west",
                        LocalContainerEntityManagerFactoryBean.class,
                        () -> factory(App.entitiesOf(Orchard.class)))
                .run(context -> {
                    DeepSync deepSync = context.getBean(DeepSync.class);
                    EntityManagerFactory east = context.getBean("east", EntityManagerFactory.class);
                    EntityManagerFactory west = context.getBean("west", EntityManagerFactory.class);
                    assertThat(List.of(Orchard.fell(east), Orchard.fell(west))).containsOnly(2L);

                    new TransactionTemplate(new JpaTransactionManager(west))
                            .executeWithoutResult(status -> deepSync.delete(Orchard.Tree.class, 1));

                    assertThat(SharedEntityManagerCreator.createSharedEntityManager(west)
                                    .find(Orchard.Tree.class, 1)
                                    .deletedAt)
                            .isNotNull();
                    assertThat(SharedEntityManagerCreator.createSharedEntityManager(east)
                                    .find(Orchard.Tree.class, 1)
                                    .deletedAt)
                            .isNull();
                    assertThatThrownBy(() -> deepSync.delete(Orchard.Tree.class, 1))
                            .hasMessageContaining("several factories, [east, west]");
                });
    }

    @Test
    void aDatabaseWhoseLocksAreUnknownIsRefusedByName() {
        Orchard.application()
                .withPropertyValues(
                        "spring.jpa.database-platform=org.hibernate.dialect.HSQLDialect",
                        "spring.jpa.hibernate.ddl-auto=none",
                        "spring.jpa.properties.hibernate.boot.allow_jdbc_metadata_access=false")
                .run(context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .isInstanceOf(UnsupportedDatabaseException.class)
                        .hasMessageContainingAll("HSQLDialect", "Use PostgreSQL, MariaDB or H2"));
    }

    @Test
    void theRuntimeHintsKeepTheIntegrator() {
        RuntimeHints hints = new RuntimeHints();
        new DeepSyncRuntimeHints().registerHints(hints, getClass().getClassLoader());

        assertThat(hints)
                .matches(RuntimeHintsPredicates.resource()
                        .forResource("META-INF/services/org.hibernate.integrator.spi.Integrator"))
                .matches(RuntimeHintsPredicates.reflection().onType(DeepSyncIntegrator.class));
    }

    private static LocalContainerEntityManagerFactoryBean factory(PersistenceManagedTypes entities) {
        HibernateJpaVendorAdapter hibernate = new HibernateJpaVendorAdapter();
        hibernate.setGenerateDdl(true);
        LocalContainerEntityManagerFactoryBean factory = new LocalContainerEntityManagerFactoryBean();
        factory.setDataSource(new EmbeddedDatabaseBuilder()
                .setType(EmbeddedDatabaseType.H2)
                .generateUniqueName(true)
                .build());
        factory.setJpaVendorAdapter(hibernate);
        factory.setManagedTypes(entities);
        return factory;
    }

    private static List<String> flushListeners(App app) {
        List<String> names = new ArrayList<>();
        app.bean(EntityManagerFactory.class)
                .unwrap(SessionFactoryImplementor.class)
                .getEventEngine()
                .getListenerRegistry()
                .getEventListenerGroup(EventType.FLUSH)
                .fireEventOnEachListener(
                        names, (listener, list) -> list.add(listener.getClass().getName()));
        return names;
    }
}

package io.github.deepsync.internal.spring;

import io.github.deepsync.DeepSync;
import io.github.deepsync.autoconfigure.DeepSyncProperties;
import io.github.deepsync.internal.runtime.CascadeObserver;
import io.github.deepsync.internal.runtime.Installation;
import io.github.deepsync.internal.settings.FastPaths;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.util.function.SingletonSupplier;

/** The beans behind the public ones. */
@Configuration(proxyBeanMethods = false)
public final class InstallationConfiguration {

    InstallationConfiguration() {}

    @Bean
    @ConditionalOnProperty(name = "deepsync.enabled", matchIfMissing = true)
    static Installer deepSyncInstaller(ObjectProvider<Installation> installation) {
        return new Installer(installation);
    }

    @Bean
    @ConditionalOnProperty(name = "deepsync.enabled", matchIfMissing = true)
    static BatchDeletes deepSyncBatchDeletes(ObjectProvider<PersistenceUnits> units) {
        return new BatchDeletes(units);
    }

    @Bean
    static RestoringSaves deepSyncRestoringSaves(ObjectProvider<PersistenceUnits> units) {
        return new RestoringSaves(units);
    }

    @Bean
    static InheritedTrash deepSyncInheritedTrash(
            ObjectProvider<DeepSync> deepSync, ObjectProvider<PersistenceUnits> units) {
        return new InheritedTrash(deepSync, units);
    }

    @Bean
    @ConditionalOnProperty(name = "deepsync.enabled", matchIfMissing = true)
    static CommitPhases deepSyncCommitPhases(ObjectProvider<PersistenceUnits> units) {
        return new CommitPhases(units);
    }

    /** Never lazy, so that a bad property fails at start-up. */
    @Bean
    @Lazy(false)
    Installation deepSyncInstallation(
            DeepSyncProperties properties,
            Listeners listeners,
            ObjectProvider<CascadeObserver> observers,
            ObjectProvider<FastPaths> fastPaths,
            BeanFactory beans) {
        return new Installation(
                SettingsReader.read(properties, fastPaths.getIfAvailable(() -> FastPaths.DEFAULT)),
                listeners::current,
                SingletonSupplier.of(() -> observers
                        .orderedStream()
                        .reduce(
                                CascadeObserver.NONE,
                                (outer, inner) -> (cascade, report) ->
                                        outer.observe(() -> inner.observe(cascade, report), report))),
                new SpringDataAuditing(beans));
    }

    /** By then Flyway, Liquibase and a deferred {@code schema.sql} have run, and no web server takes requests yet. */
    @Bean
    SmartInitializingSingleton deepSyncSchemaCheck(Installation installation) {
        return installation::checkSchemas;
    }

    @Bean
    Listeners deepSyncListeners(ConfigurableApplicationContext context) {
        return new Listeners(context);
    }

    @Bean
    PersistenceUnits deepSyncPersistenceUnits(ListableBeanFactory beans, Installation installation) {
        return new PersistenceUnits(beans, installation);
    }
}

package io.github.deepsync.autoconfigure;

import io.github.deepsync.DeepSync;
import io.github.deepsync.internal.runtime.Installation;
import io.github.deepsync.internal.spring.DeepSyncRuntimeHints;
import io.github.deepsync.internal.spring.InstallationConfiguration;
import io.github.deepsync.internal.spring.ObservabilityConfiguration;
import io.github.deepsync.internal.spring.PersistenceUnits;
import io.github.deepsync.internal.spring.SpringDeepSync;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportRuntimeHints;

/**
 * Puts DeepSync into every {@code EntityManagerFactory} that Spring builds, and provides the {@link DeepSync} bean.
 *
 * <p>It leaves a factory alone if none of its entities has a DeepSync annotation.
 */
@AutoConfiguration
@EnableConfigurationProperties(DeepSyncProperties.class)
@Import({InstallationConfiguration.class, ObservabilityConfiguration.class})
@ImportRuntimeHints(DeepSyncRuntimeHints.class)
public final class DeepSyncAutoConfiguration {

    DeepSyncAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean
    DeepSync deepSync(Installation installation, PersistenceUnits units) {
        return new SpringDeepSync(installation.modes(), units);
    }
}

package io.github.deepsync.internal.spring;

import io.github.deepsync.internal.runtime.CascadeObserver;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.function.SingletonSupplier;

/** Observations, counters and the Actuator endpoint, each only where its library is present. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnProperty(name = "deepsync.enabled", matchIfMissing = true)
public final class ObservabilityConfiguration {

    ObservabilityConfiguration() {}

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(ObservationRegistry.class)
    static final class Observations {

        @Bean
        @ConditionalOnMissingBean(name = "deepSyncObservations")
        CascadeObserver deepSyncObservations(ObjectProvider<ObservationRegistry> registry) {
            Supplier<ObservationRegistry> found =
                    SingletonSupplier.of(() -> registry.getIfUnique(() -> ObservationRegistry.NOOP));
            return (cascade, report) ->
                    Observation.createNotStarted(Meters.CASCADE, found.get()).observe(cascade);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterRegistry.class)
    static final class Counters {

        @Bean
        @ConditionalOnMissingBean(name = "deepSyncCounters")
        CascadeObserver deepSyncCounters(ObjectProvider<MeterRegistry> registry) {
            return new RowCounters(SingletonSupplier.of(() -> Optional.ofNullable(registry.getIfUnique())));
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass({Endpoint.class, ConditionalOnAvailableEndpoint.class})
    static final class Actuator {

        @Bean
        @ConditionalOnMissingBean
        @ConditionalOnAvailableEndpoint
        DeepSyncEndpoint deepSyncEndpoint(PersistenceUnits units) {
            return new DeepSyncEndpoint(units);
        }
    }
}

package io.github.deepsync.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.github.deepsync.Computed;
import io.github.deepsync.DeepSync;
import io.github.deepsync.autoconfigure.DeepSyncAutoConfiguration;
import io.github.deepsync.internal.runtime.CascadeObserver;
import io.github.deepsync.internal.spring.DeepSyncEndpoint;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.Server;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.tck.TestObservationRegistry;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.ManyToOne;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class ObservabilityTest {

    @Test
    void eachCascadeIsOneObservationAndItsRowsAreCountedByEntityAndKind() {
        SimpleMeterRegistry meters = new SimpleMeterRegistry();
        TestObservationRegistry observations = TestObservationRegistry.create();

        Orchard.application()
                .withBean(SimpleMeterRegistry.class, () -> meters)
                .withBean(ObservationRegistry.class, () -> observations)
                .run(context -> {
                    Orchard.fell(context.getBean(EntityManagerFactory.class));

                    assertThat(observations).hasNumberOfObservationsWithNameEqualTo("deepsync.cascade", 1);
                    Counter rows = meters.get("deepsync.rows.changed").counter();
                    assertThat(rows.count()).isEqualTo(2);
                    assertThat(rows.getId().getTags())
                            .containsExactly(Tag.of("entity", "Fruit"), Tag.of("kind", "updated"));
                });
    }

    @Test
    void theEndpointShowsTheGraphOnceItIsExposed() {
        Orchard.application().run(context -> assertThat(context).doesNotHaveBean(DeepSyncEndpoint.class));
        Orchard.application()
                .withPropertyValues("management.endpoints.web.exposure.include=deepsync")
                .run(context -> {
                    DeepSyncEndpoint endpoint = context.getBean(DeepSyncEndpoint.class);

                    assertThat(endpoint.graph().edges())
                            .extracting("source", "target", "via")
                            .containsExactly(tuple("Tree", "Fruit", "Fruit.trees"));
                    assertThat(endpoint.as("mermaid"))
                            .startsWith("flowchart LR")
                            .contains("n0[\"Tree\"]", "n0 -->|\"sync alive");
                    assertThat(endpoint.as("other")).isNull();
                });
    }

    @Entity(name = "Crate")
    static class Crate extends Identified {
        int side;

        @Computed("side * side")
        int area;

        @Computed("below.area")
        Integer room;

        @ManyToOne
        Crate below;
    }

    @Test
    void itShowsComputedValuesWithAndWithoutAReference() {
        try (App app =
                App.start(Server.H2, ObservabilityTest.class, "management.endpoints.web.exposure.include=deepsync")) {
            assertThat(app.bean(DeepSyncEndpoint.class).graph().edges())
                    .map(String::valueOf)
                    .containsExactly("Crate -> Crate: computed area", "Crate -> Crate via Crate.below: computed room");
        }
    }

    @Test
    void withoutTheirLibrariesThereAreNoSuchBeans() {
        new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(DeepSyncAutoConfiguration.class))
                .withClassLoader(new FilteredClassLoader("io.micrometer", "org.springframework.boot.actuate"))
                .withPropertyValues("management.endpoints.web.exposure.include=deepsync")
                .run(context -> assertThat(context)
                        .hasSingleBean(DeepSync.class)
                        .doesNotHaveBean(CascadeObserver.class)
                        .doesNotHaveBean(DeepSyncEndpoint.class));
    }
}

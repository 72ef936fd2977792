package io.github.deepsync.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import com.jayway.jsonpath.JsonPath;
import io.github.deepsync.DeepSync;
import jakarta.persistence.EntityManagerFactory;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

class PropertiesTest {

    @Test
    void anUnknownLevelFailsAtStartUpAndListsTheValidOnes() {
        Orchard.application().withPropertyValues("deepsync.logging.level=loud").run(context -> assertThat(context)
                .getFailure()
                .rootCause()
                .hasMessageContainingAll("deepsync.logging.level", "loud", "trace, debug, info, warn"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"deepsync.batch-size", "deepsync.limits.max-depth", "deepsync.limits.max-rows"})
    void aSizeBelowOneFailsAtStartUp(String property) {
        Orchard.application()
                .withPropertyValues(property + "=0")
                .run(context ->
                        assertThat(context).getFailure().rootCause().hasMessageContainingAll(property, "1 or more"));
    }

    @Test
    void theSmallestBatchStillReachesEveryRow() {
        Orchard.application().withPropertyValues("deepsync.batch-size=1").run(context -> assertThat(
                        Orchard.fell(context.getBean(EntityManagerFactory.class)))
                .isEqualTo(2));
    }

    @Test
    void switchedOffNothingCascadesAndTheBeanSaysWhy() {
        Orchard.application().withPropertyValues("deepsync.enabled=false").run(context -> {
            assertThat(Orchard.fell(context.getBean(EntityManagerFactory.class)))
                    .isZero();
            assertThatThrownBy(() -> context.getBean(DeepSync.class).delete(Orchard.Tree.class, 1))
                    .hasMessageContaining("deepsync.enabled=false");
        });
    }

    @Test
    void theMetadataDescribesEveryPropertyAndItsDefault() throws IOException {
        Map<String, Object> defaults = new HashMap<>();
        for (Resource metadata : new PathMatchingResourcePatternResolver()
                .getResources("classpath*:META-INF/spring-configuration-metadata.json")) {
            List<Map<String, Object>> found = JsonPath.read(
                    metadata.getContentAsString(StandardCharsets.UTF_8),
                    "$.properties[?(@.name =~ /deepsync.*/ && @.description)]");
            found.forEach(property -> defaults.put((String) property.get("name"), property.get("defaultValue")));
        }

        assertThat(defaults)
                .containsOnly(
                        entry("deepsync.enabled", true),
                        entry("deepsync.logging.enabled", true),
                        entry("deepsync.logging.level", "info"),
                        entry("deepsync.batch-size", 10_000),
                        entry("deepsync.guard-deleted-sources", false),
                        entry("deepsync.hide-deleted-partners", false),
                        entry("deepsync.unseen-writes", "warn"),
                        entry("deepsync.schema-check.mode", "warn"),
                        entry("deepsync.schema-check.ignore", null),
                        entry("deepsync.rollups.recount-up-to", 300),
                        entry("deepsync.limits.max-depth", 10_000),
                        entry("deepsync.limits.max-rows", 10_000_000));
    }
}

package io.github.deepsync.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import java.util.List;
import java.util.Set;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The same search over the scenes with computed values, which here the database stores however few the rows. */
@Uses(model = ComputedSweepSearchTest.Swept.class, properties = "deepsync.unseen-writes=cascade")
class ComputedSweepSearchTest extends SearchTest {

    static class Swept extends Scenes {
        @Configuration
        static class Thresholds {
            @Bean
            FastPaths paths() {
                return new FastPaths(Set.of(FastPath.values()), 1_000, 8, 0, 0, 0, 3, 8, 200, 0);
            }
        }
    }

    @OnEachDatabase
    void aNewPriceTakesThatPath() {
        fill(Scenes.ALL.stream()
                .filter(scene -> scene.name().equals("baskets"))
                .findFirst()
                .orElseThrow());

        assertThat(app.statementsOf(() -> edit(Scenes.Article.class, 1, article -> article.price = 10)))
                .anyMatch(sql -> sql.matches("update purchase.*quantity.*"));
    }

    @Override
    List<Scenes.Scene> scenes() {
        return super.scenes().stream()
                .filter(scene -> scene.name().matches("baskets|aisles"))
                .toList();
    }
}

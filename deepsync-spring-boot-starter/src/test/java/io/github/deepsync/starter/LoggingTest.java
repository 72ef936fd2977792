package io.github.deepsync.starter;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.starter.Orchard.Tree;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Server;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.ManyToOne;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.MDC;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.util.StringUtils;

@ExtendWith(OutputCaptureExtension.class)
class LoggingTest extends Contract {

    private CapturedOutput output;

    @BeforeEach
    void capture(CapturedOutput captured) {
        output = captured;
    }

    @AfterEach
    void stop() {
        MDC.clear();
        LoggingSystem.get(getClass().getClassLoader()).setLogLevel("io.github.deepsync", null);
        if (app != null) {
            app.close();
        }
    }

    @Test
    void startUpListsEachEdgeAndWhatDeletesDoOnIt() {
        start();

        assertThat(lines())
                .containsExactly(
                        "INFO <> Edge Tree -> Fruit via Fruit.trees: sync alive (UNANIMOUS), owner (UNANIMOUS); on delete IGNORE");
    }

    @Test
    void aCascadeTellsWhatStartedItAndWhatEachEdgeDidUnderOneId() {
        start();
        tx(() -> Orchard.plant(em, "a", "b", "c", "d", "e", "f", "shared"));

        MDC.put("deepsync.cascade", "outer");

        edit(Tree.class, 1, tree -> tree.alive = false);

        String id = lines().get(1).replaceFirst("INFO <(\\w+)>.*", "$1");
        String prefix = "INFO <" + id + "> [" + id + "] ";
        assertThat(lines().stream().skip(1))
                .containsExactly(
                        prefix + "Cascade started by change of Tree.alive [1]",
                        prefix
                                + "Tree -> Fruit via Fruit.trees: 6 updated (alive = false) [a, b, c, d, e, ...], 1 held back [shared]");
        assertThat(MDC.get("deepsync.cascade")).isEqualTo("outer");
    }

    @Test
    void textValuesAreLeftOutAndIdsCannotForgeALine() {
        start();
        tx(() -> Orchard.plant(em, "a\r\nERROR {} forged"));

        edit(Tree.class, 1, tree -> tree.owner = "a secret");

        assertThat(lines()).last().asString().endsWith("1 updated (owner) [a\\r\\nERROR {} forged]");
        assertThat(lines()).noneMatch(line -> line.contains("secret"));
        assertThat(MDC.get("deepsync.cascade")).isNull();
    }

    @Test
    void aPreviewIsCalledOne() {
        start();
        tx(() -> Orchard.plant(em, "a"));

        deepSync.preview(() -> find(Tree.class, 1).alive = false);

        assertThat(lines().get(1)).endsWith("Preview started by change of Tree.alive [1]");
    }

    @ParameterizedTest
    @CsvSource({"trace, TRACE", "Debug, DEBUG", "WARNING, WARN", "warn, WARN", "error, ERROR"})
    void theLevelIsTheOneThatLinesAreWrittenAt(String name, String level) {
        start("deepsync.logging.level=" + name);

        assertThat(lines()).singleElement().asString().startsWith(level + " ");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"deepsync.logging.enabled=false", "deepsync.logging.level=off", "deepsync.logging.level=false"})
    void withTheLogOffCascadesAreSilent(String property) {
        start(property);

        assertThat(Orchard.fell(app.bean(EntityManagerFactory.class))).isEqualTo(2);
        assertThat(lines()).isEmpty();
    }

    static class Undeclared {
        @Entity(name = "Lamp")
        static class Lamp extends Deletable {
            @Syncable
            boolean lit;
        }

        @Entity(name = "Bulb")
        static class Bulb extends Deletable {
            boolean lit;

            @SyncFrom
            @ManyToOne
            Lamp lamp;
        }
    }

    @Test
    void aTargetThatDoesNotDeclareThePropertyIsWarnedOfAndLeftAlone() {
        start(Undeclared.class, "deepsync.logging.enabled=false");
        Undeclared.Lamp lamp = with(new Undeclared.Lamp(), 1);
        save(lamp, with(new Undeclared.Bulb(), 1, bulb -> bulb.lamp = lamp));

        edit(Undeclared.Lamp.class, 1, each -> each.lit = true);

        assertThat(lines()).singleElement().asString().startsWith("WARN <> Bulb.lit: it is not @Syncable");
        assertThat(count("bulb where lit")).isZero();
    }

    private void start(String... properties) {
        start(Orchard.class, properties);
    }

    private void start(Class<?> model, String... properties) {
        String[] logging = {
            "logging.level.io.github.deepsync=trace", "logging.pattern.console=%level <%X{deepsync.cascade}> %m%n"
        };
        connect(App.start(Server.H2, model, StringUtils.concatenateStringArrays(logging, properties)));
    }

    private List<String> lines() {
        return output.getOut().lines().toList();
    }
}

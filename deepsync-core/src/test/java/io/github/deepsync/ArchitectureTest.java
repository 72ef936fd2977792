package io.github.deepsync;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.Architectures.LayeredArchitecture;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Proxy;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {

    /** Each package may use those after it, and no other. */
    private static final List<String> LAYERS = List.of(
            "runtime",
            "capture",
            "capture.flush",
            "capture.softdelete",
            "capture.remove",
            "capture.bulk",
            "capture.state",
            "mapping",
            "mapping.boot",
            "check",
            "session",
            "session.entities",
            "session.search",
            "hiding",
            "sql.locks",
            "sql.writes",
            "sql.reads",
            "sql",
            "sql.dialect",
            "schema",
            "bridge",
            "verify",
            "engine",
            "engine.values",
            "engine.deletes",
            "engine.plan",
            "engine.agenda",
            "report",
            "store",
            "settings",
            "graph",
            "aggregates",
            "keys");

    private static final JavaClasses CORE = new ClassFileImporter()
            .importUrl(DeepSync.class.getProtectionDomain().getCodeSource().getLocation());

    @Test
    void layersDependOneWay() {
        LayeredArchitecture layers = layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .ensureAllClassesAreContainedInArchitectureIgnoring(
                        "io.github.deepsync", "io.github.deepsync.internal");
        for (String layer : LAYERS) {
            layers = layers.layer(layer).definedBy("..internal." + layer);
        }
        layers = layers.whereLayer(LAYERS.get(0)).mayNotBeAccessedByAnyLayer();
        for (int i = 1; i < LAYERS.size(); i++) {
            layers = layers.whereLayer(LAYERS.get(i))
                    .mayOnlyBeAccessedByLayers(LAYERS.subList(0, i).toArray(String[]::new));
        }
        layers.check(CORE);
    }

    @Test
    void theEngineKnowsNoHibernateAndNoSql() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "..verify",
                        "..engine..",
                        "..report",
                        "..store",
                        "..settings",
                        "..graph",
                        "..keys",
                        "..aggregates")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.hibernate..", "jakarta..", "java.sql..")
                .check(CORE);
    }

    @Test
    void valuesAndDeletesMeetOnlyOnTheAgenda() {
        noClasses()
                .that()
                .resideInAPackage("..engine.values")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("..engine.deletes")
                .check(CORE);
    }

    @Test
    void thePublicApiShowsNothingInternal() {
        noClasses()
                .that()
                .resideInAPackage("io.github.deepsync")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..internal..", "org.hibernate..")
                .check(CORE);
    }

    @Test
    void onlyTheBridgeReachesHibernatesInternals() {
        noClasses()
                .that()
                .resideOutsideOfPackage("..bridge")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.hibernate..internal..", "org.hibernate..impl..")
                .check(CORE);
    }

    @Test
    void nothingAsksForACollectionOrForFreeMemory() {
        noClasses()
                .should()
                .callMethod(System.class, "gc")
                .orShould()
                .callMethod(Runtime.class, "gc")
                .orShould()
                .callMethod(Runtime.class, "freeMemory")
                .check(CORE);
    }

    /** Others may read annotations, and call a driver that DeepSync does not depend on. */
    @Test
    void onlyTheBridgeStandsInForObjectsOrOpensThem() {
        noClasses()
                .that()
                .resideOutsideOfPackage("..bridge")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Proxy.class, MethodHandle.class)
                .orShould()
                .callMethodWhere(target(nameMatching("(try)?[sS]etAccessible")))
                .check(CORE);
    }
}

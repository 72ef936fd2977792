package io.github.deepsync.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.InvalidSchemaException;
import io.github.deepsync.SchemaFinding;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Server;
import jakarta.persistence.EntityManagerFactory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.hibernate.SessionFactory;
import org.hibernate.resource.jdbc.spi.StatementInspector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.io.support.SpringFactoriesLoader;
import org.springframework.jdbc.datasource.SimpleDriverDataSource;

/** What the check does to the start of an application. */
class StartUpCheckTest extends Migrating {
    private static final String FAIL = "deepsync.schema-check.mode=fail";
    private static final String ADVICE = "alter table owner add column pet_count integer default 0 not null;";

    @Test
    void failShowsTheMigrationInPlaceOfAStackTrace() {
        create(Server.H2, Clinic.BEFORE);

        assertThatThrownBy(() -> start(Clinic.class, FAIL))
                .isInstanceOfSatisfying(InvalidSchemaException.class, failure -> assertThat(
                                SpringFactoriesLoader.forDefaultResourceLocation()
                                        .load(FailureAnalyzer.class, (type, name, unloadable) -> {}))
                        .map(analyzer -> analyzer.analyze(failure))
                        .anyMatch(analysis ->
                                analysis != null && analysis.getDescription().contains(ADVICE)));
        assertThat(output.getOut()).doesNotContain("WARN");
    }

    @Test
    void offAsksNothingUntilTheBeanIsCalled() {
        create(Server.H2, Clinic.BEFORE);
        start(Clinic.class, "deepsync.schema-check.mode=off");

        assertThat(output.getOut()).doesNotContain("schema");
        assertThat(findings()).isNotEmpty();
    }

    @Test
    void theMigrationIsLoggedAlsoWhenHibernatesValidationFailsFirst() {
        create(Server.H2, Clinic.BEFORE);

        assertThatThrownBy(() -> start(Clinic.class, "spring.jpa.hibernate.ddl-auto=validate"))
                .hasStackTraceContaining("missing column");
        assertThat(output.getOut()).containsOnlyOnce(ADVICE);
    }

    static class Eager extends Clinic {
        @Configuration
        static class Warming {
            @Bean
            Object owners(EntityManagerFactory factory) {
                return factory.unwrap(SessionFactory.class).fromSession(session -> session.find(Owner.class, 1));
            }
        }
    }

    @Test
    void andWhenABeanMeetsTheMissingColumnFirst() {
        create(Server.H2, Clinic.BEFORE);

        assertThatThrownBy(() -> start(Eager.class)).hasMessageContaining("owners");
        assertThat(output.getOut()).containsOnlyOnce(ADVICE);
    }

    @Test
    void aScriptThatRunsAfterHibernateHasStartedComesFirst(@TempDir Path folder) throws IOException {
        create(Server.H2, Clinic.BEFORE);
        start(Clinic.class, "deepsync.schema-check.mode=off");
        Path script = Files.write(
                folder.resolve("schema.sql"),
                deepSync.checkSchema().stream()
                        .flatMap(finding -> finding.sql().stream())
                        .map(sql -> sql + ";")
                        .toList());

        start(
                Clinic.class,
                FAIL,
                "spring.jpa.defer-datasource-initialization=true",
                "spring.sql.init.schema-locations=file:" + script);

        assertThat(findings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"spring.main.lazy-initialization=true", "spring.data.jpa.repositories.bootstrap-mode=deferred"})
    void aLateFactoryIsCheckedToo(String late) {
        create(Server.H2, Clinic.BEFORE);
        start(Clinic.class, late);

        assertThat(findings()).isNotEmpty();
        assertThat(output.getOut()).containsOnlyOnce(ADVICE);
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void tablesThatAreElsewhereFailTheStartOnlyInFailMode(Server server) {
        create(server, "");
        start(Clinic.class);

        assertThat(output.getOut())
                .contains("INFO DeepSync could not check the schema: none of its tables")
                .doesNotContain("WARN");
        assertThat(findings()).hasSize(5).allMatch(finding -> finding.startsWith("MISSING_TABLE"));
        assertThatThrownBy(() -> start(Clinic.class, FAIL)).isInstanceOf(InvalidSchemaException.class);
    }

    @Test
    void soDoesADatabaseThatCannotBeReached() {
        create(Server.H2, "");
        url = "jdbc:h2:mem:absent;IFEXISTS=TRUE";
        String dialect = "spring.jpa.database-platform=org.hibernate.dialect.H2Dialect";
        String noPool = "spring.datasource.type=" + SimpleDriverDataSource.class.getName();
        String offline = "spring.jpa.properties.hibernate.boot.allow_jdbc_metadata_access=false";

        start(Clinic.class, dialect, noPool, offline);
        assertThat(output.getOut()).doesNotContain("schema");
        start(Clinic.class, dialect, noPool);
        assertThat(output.getOut()).contains("INFO DeepSync could not check the schema: could not reach the database");
        assertThatThrownBy(() -> start(Clinic.class, dialect, noPool, offline, FAIL))
                .isInstanceOf(InvalidSchemaException.class)
                .hasStackTraceContaining("absent");
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void theBeanChecksTheTenantThatAnInspectorPicks(Server server) {
        String tenant = createClinicElsewhere(server);
        AtomicReference<String> current = new AtomicReference<>();
        StatementInspector inspector = sql -> sql.replaceAll(
                "\\bfrom (owner|pet|visit|vet|vet_pet)\\b",
                "from " + Objects.requireNonNull(current.get(), "no tenant") + ".$1");
        connect(App.join(
                server,
                url,
                Clinic.class,
                App.hibernateSettings(Map.of("hibernate.session_factory.statement_inspector", inspector))));
        current.set(tenant);

        assertThat(deepSync.checkSchema())
                .flatMap(SchemaFinding::sql)
                .contains(ADVICE.replace("owner", tenant + ".owner").replace(";", ""));
        migrate();
    }
}

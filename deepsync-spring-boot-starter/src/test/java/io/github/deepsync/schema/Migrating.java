package io.github.deepsync.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Server;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.util.StringUtils;

/** A test that makes its own tables, and starts an application on them. */
@ExtendWith(OutputCaptureExtension.class)
class Migrating extends Contract {
    String url;
    CapturedOutput output;

    private Server server;
    private Runnable dropOther = () -> {};
    private final String schema = Server.newName();

    @BeforeEach
    void capture(CapturedOutput captured) {
        output = captured;
    }

    @AfterEach
    void dropAll() {
        stop();
        dropOther.run();
        if (server != null) {
            server.drop(schema);
        }
    }

    void create(Server on, String script) {
        assumeTrue(on.isAvailable(), "no " + on + " server");
        url = on.create(schema);
        server = on;
        jdbc = new JdbcTemplate(new DriverManagerDataSource(on == Server.H2 ? url + ";USER=sa" : url));
        run(script);
    }

    /** Leaves the connection's own schema empty, and returns the name of the one with the tables. */
    String createClinicElsewhere(Server on) {
        create(on, "");
        String name = Server.newName();
        JdbcTemplate admin = jdbc;
        run("create schema " + name);
        dropOther = () -> admin.execute("drop schema " + name + (on.isInnoDb() ? "" : " cascade"));
        run(Clinic.BEFORE.replaceAll(
                "\\b(table|into|on|references) (owner|pet|visit|vet|vet_pet)\\b", "$1 " + name + ".$2"));
        return name;
    }

    void run(String script) {
        Stream.of(script.split(";", -1)).filter(sql -> !sql.isBlank()).forEach(jdbc::execute);
    }

    void start(Class<?> model, String... properties) {
        stop();
        connect(App.join(
                server,
                url,
                model,
                "logging.level.io.github.deepsync=info",
                StringUtils.addStringToArray(properties, "logging.pattern.console=%level %m%n")));
    }

    /** Runs what the check advises, and requires that it then finds nothing. */
    void migrate() {
        deepSync.checkSchema().forEach(finding -> finding.sql().forEach(jdbc::execute));
        assertThat(deepSync.checkSchema()).isEmpty();
    }

    List<String> findings() {
        return deepSync.checkSchema().stream()
                .map(finding -> finding.kind() + " " + finding.table())
                .toList();
    }

    void assertRefused(String sql) {
        assertThatThrownBy(() -> jdbc.execute(sql)).as(sql).isInstanceOf(DataIntegrityViolationException.class);
    }

    private void stop() {
        if (app != null) {
            app.close();
            app = null;
        }
    }
}

package io.github.deepsync.support;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.mariadb.MariaDBContainer;
import org.testcontainers.mysql.MySQLContainer;
import org.testcontainers.postgresql.PostgreSQLContainer;

/** Starts database servers for a machine that has none. They end with the JVM. */
final class Launchers {

    private Launchers() {}

    static Optional<String> postgresContainer() {
        if (!DockerClientFactory.instance().isDockerAvailable()) {
            return Optional.empty();
        }
        PostgreSQLContainer container = new PostgreSQLContainer("postgres:18");
        container.start();
        return Optional.of(withLogin(container.getJdbcUrl(), container.getUsername(), container.getPassword()));
    }

    static Optional<String> mariadbContainer() {
        if (!DockerClientFactory.instance().isDockerAvailable()) {
            return Optional.empty();
        }
        MariaDBContainer container = new MariaDBContainer("mariadb:10.11");
        container.start();
        // Only root may create databases, and it has the same password.
        return Optional.of(withLogin(container.getJdbcUrl(), "root", container.getPassword()));
    }

    static Optional<String> mysqlContainer() {
        if (!DockerClientFactory.instance().isDockerAvailable()) {
            return Optional.empty();
        }
        MySQLContainer container = new MySQLContainer("mysql:8.4");
        container.start();
        return Optional.of(withLogin(container.getJdbcUrl(), "root", container.getPassword()));
    }

    static Optional<String> embeddedPostgres() {
        try {
            return Optional.of(EmbeddedPostgres.start().getJdbcUrl("postgres", "postgres"));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static String withLogin(String url, String user, String password) {
        return url + (url.contains("?") ? "&" : "?") + "user=" + user + "&password=" + password;
    }
}

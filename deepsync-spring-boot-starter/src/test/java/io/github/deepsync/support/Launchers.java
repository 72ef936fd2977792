package io.github.deepsync.support;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.testcontainers.mariadb.MariaDBContainer;
import org.testcontainers.mysql.MySQLContainer;
import org.testcontainers.postgresql.PostgreSQLContainer;

/** Starts database servers for a machine that has none. They end with the JVM. */
final class Launchers {

    private Launchers() {}

    static String postgresContainer() {
        PostgreSQLContainer container = new PostgreSQLContainer("postgres:18");
        container.start();
        return withLogin(container.getJdbcUrl(), container.getUsername(), container.getPassword());
    }

    static String mariadbContainer() {
        MariaDBContainer container = new MariaDBContainer("mariadb:10.11");
        container.start();
        // Only root may create databases, and it has the same password.
        return withLogin(container.getJdbcUrl(), "root", container.getPassword());
    }

    static String mysqlContainer() {
        MySQLContainer container = new MySQLContainer("mysql:8.4");
        container.start();
        return withLogin(container.getJdbcUrl(), "root", container.getPassword());
    }

    static String embeddedPostgres() {
        try {
            return EmbeddedPostgres.start().getJdbcUrl("postgres", "postgres");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static String withLogin(String url, String user, String password) {
        return url + (url.contains("?") ? "&" : "?") + "user=" + user + "&password=" + password;
    }
}

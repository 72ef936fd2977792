package io.github.deepsync.support;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A database server for the tests. Each application gets a schema or database of its own there. */
public enum Server {
    H2 {
        @Override
        Optional<String> locate() {
            return Optional.of("jdbc:h2:mem:");
        }

        @Override
        public String create(String name) {
            return url() + name + ";DB_CLOSE_DELAY=-1;LOCK_TIMEOUT=20000";
        }

        @Override
        public void drop(String name) {
            execute(url() + name + ";USER=sa", "shutdown");
        }

        @Override
        List<String> emptying(List<String> tables) {
            return unchecked("set referential_integrity false", tables, "set referential_integrity true");
        }
    },

    POSTGRESQL {
        @Override
        Optional<String> locate() {
            return fromEnvironment("DEEPSYNC_TEST_POSTGRESQL_URL")
                    .map(url -> url.equals(DOCKER) ? Launchers.postgresContainer() : url)
                    .or(() -> Optional.of(Launchers.embeddedPostgres()));
        }

        @Override
        public String create(String name) {
            execute(url(), "create schema " + name);
            // Nothing here needs to survive a crash.
            return url() + (url().contains("?") ? "&" : "?") + "currentSchema=" + name
                    + "&options=-c%20synchronous_commit=off";
        }

        @Override
        public void drop(String name) {
            execute(url(), "drop schema " + name + " cascade");
        }

        @Override
        List<String> emptying(List<String> tables) {
            return List.of("truncate " + String.join(", ", tables));
        }
    },

    MARIADB {
        @Override
        Optional<String> locate() {
            return orNotice("DEEPSYNC_TEST_MARIADB_URL")
                    .map(url -> url.equals(DOCKER) ? Launchers.mariadbContainer() : url);
        }
    },

    MYSQL {
        @Override
        Optional<String> locate() {
            return orNotice("DEEPSYNC_TEST_MYSQL_URL")
                    .map(url -> url.equals(DOCKER) ? Launchers.mysqlContainer() : url);
        }
    },

    /** The first node of a cluster. Only the tests that name it run on it. */
    GALERA {
        @Override
        Optional<String> locate() {
            return orNotice("DEEPSYNC_TEST_GALERA_URL");
        }

        @Override
        public String create(String name) {
            return super.create(name) + "&sessionVariables=wsrep_sync_wait=3";
        }
    };

    /** In place of a URL, this has Testcontainers start the server. */
    private static final String DOCKER = "docker";

    private static final Map<Server, Optional<String>> URLS = new ConcurrentHashMap<>();

    abstract Optional<String> locate();

    /** Creates an empty schema or database, and returns its URL. This and the next two are MySQL's and MariaDB's. */
    public String create(String name) {
        execute(url(), "create database " + name);
        return withDatabase(url(), name);
    }

    public void drop(String name) {
        execute(url(), "drop database " + name);
    }

    List<String> emptying(List<String> tables) {
        return unchecked("set foreign_key_checks = 0", tables, "set foreign_key_checks = 1");
    }

    /** A table whose column {@code n} counts from 1. */
    public String numbers(int count) {
        return switch (this) {
            case H2, POSTGRESQL -> "generate_series(1, " + count + ") numbers (n)";
            case MARIADB, GALERA -> "(select seq n from seq_1_to_" + count + ") numbers";
            case MYSQL ->
                "json_table(concat('[0', repeat(',0', " + (count - 1)
                        + "), ']'), '$[*]' columns (n for ordinality)) numbers";
        };
    }

    public boolean isInnoDb() {
        return this != H2 && this != POSTGRESQL;
    }

    /** The rows that stand for a transaction that waits for a lock. */
    public String lockWaits() {
        return switch (this) {
            case H2 -> "information_schema.sessions where blocker_id is not null";
            case POSTGRESQL -> "pg_locks where not granted";
            case MARIADB, GALERA -> "information_schema.innodb_lock_waits";
            case MYSQL -> "performance_schema.data_lock_waits";
        };
    }

    public boolean isAvailable() {
        return URLS.computeIfAbsent(this, Server::locate).isPresent();
    }

    String url() {
        return URLS.computeIfAbsent(this, Server::locate).orElseThrow();
    }

    /** A name for a schema or a database that no other test has. */
    public static String newName() {
        return "deepsync_" + UUID.randomUUID().toString().replace("-", "").substring(0, 16);
    }

    static String withDatabase(String url, String name) {
        return url.replaceFirst("(//[^/?]+)/?[^?]*", "$1/" + name);
    }

    static Optional<String> fromEnvironment(String variable) {
        return Optional.ofNullable(System.getenv(variable)).filter(url -> !url.isBlank());
    }

    final Optional<String> orNotice(String variable) {
        Optional<String> url = fromEnvironment(variable);
        if (url.isEmpty()) {
            System.err.println("NOTICE: the tests on " + this + " are skipped, since " + variable + " is not set.");
        }
        return url;
    }

    private static List<String> unchecked(String before, List<String> tables, String after) {
        return Stream.of(Stream.of(before), tables.stream().map(table -> "delete from " + table), Stream.of(after))
                .flatMap(part -> part)
                .toList();
    }

    static void execute(String url, String sql) {
        try (Connection connection = DriverManager.getConnection(url);
                java.sql.Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException failure) {
            throw new IllegalStateException(sql, failure);
        }
    }
}

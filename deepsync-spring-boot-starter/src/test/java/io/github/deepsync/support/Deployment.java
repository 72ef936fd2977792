package io.github.deepsync.support;

import java.util.Optional;
import java.util.function.UnaryOperator;

/** A way to reach a database other than the plain one: another driver, protocol, mode or pooler. */
public enum Deployment {
    H2_AS_POSTGRESQL(Server.H2, "PostgreSQL", url -> url + ";MODE=PostgreSQL"),
    H2_AS_MYSQL(Server.H2, "MySQL", url -> url + ";MODE=MySQL"),
    SIMPLE_PROTOCOL(Server.POSTGRESQL, "PostgreSQL", url -> url + "&preferQueryMode=simple"),

    /** One policy anywhere in the database has every lock and write checked. */
    BESIDE_A_POLICY(Server.POSTGRESQL, "PostgreSQL", url -> {
        Server.execute(url, "create table guarded (); create policy reading on guarded for select using (true)");
        return url;
    }),

    /** It pools by transaction, and passes on no search path. So each application gets a database. */
    PGBOUNCER(Server.POSTGRESQL, "PostgreSQL", url -> url) {
        private final Optional<String> pooler = Server.fromEnvironment("DEEPSYNC_TEST_PGBOUNCER_URL");

        @Override
        public boolean isAvailable() {
            return pooler.isPresent();
        }

        @Override
        public String create(String name) {
            Server.execute(pooler.orElseThrow(), "create database " + name);
            return Server.withDatabase(pooler.orElseThrow(), name);
        }

        @Override
        public void drop(String name) {
            Server.execute(pooler.orElseThrow(), "drop database " + name + " with (force)");
        }
    },

    SNAPSHOTS_THROUGH_MYSQLS_DRIVER(
            Server.MARIADB,
            "MariaDB",
            url -> url.replace("jdbc:mariadb", "jdbc:mysql") + "&sessionVariables=innodb_snapshot_isolation=ON"),
    MARIADB_DRIVER_OPTIONS(
            Server.MARIADB,
            "MariaDB",
            url -> url
                    + "&useServerPrepStmts=true&useBulkStmts=true&useAffectedRows=true&sessionVariables=innodb_snapshot_isolation=ON"),
    MYSQL_DRIVER_OPTIONS(
            Server.MYSQL,
            "MySQL",
            url -> url + "&useCursorFetch=true&rewriteBatchedStatements=true&useAffectedRows=true");

    public final Server server;

    /** The class of Hibernate's dialect. */
    public final String dialect;

    @SuppressWarnings("ImmutableEnumChecker")
    private final UnaryOperator<String> url;

    Deployment(Server server, String dialect, UnaryOperator<String> url) {
        this.server = server;
        this.dialect = "org.hibernate.dialect." + dialect + "Dialect";
        this.url = url;
    }

    public boolean isAvailable() {
        return server.isAvailable();
    }

    /** Whether the result of an update leaves out the rows that stay as they are. */
    public boolean usesAffectedRows() {
        return this == MARIADB_DRIVER_OPTIONS || this == MYSQL_DRIVER_OPTIONS;
    }

    /** Creates an empty schema or database, and returns its URL. */
    public String create(String name) {
        return url.apply(server.create(name));
    }

    public void drop(String name) {
        server.drop(name);
    }
}

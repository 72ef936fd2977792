package io.github.deepsync.benchmark;

import com.zaxxer.hikari.HikariDataSource;
import io.github.deepsync.internal.settings.FastPath;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A schema of the benchmark's own, and the same application on it with and without DeepSync and a JPA callback. */
final class Rig implements AutoCloseable {

    final AtomicLong statements;
    final Stack synced;
    final Stack plain;
    final Stack syncedWithCallback;
    final Stack plainWithCallback;
    final Stack listening;
    final Stack cascadingBulk;
    final Stack syncedInParallel;
    final Stack plainInParallel;

    private final String url;

    private final String schema;

    /** One connection for all: two server processes can differ by more than the contenders do. */
    private final HikariDataSource database;

    private final HikariDataSource pool;

    Rig(String url) {
        this.url = url;
        this.statements = new AtomicLong();
        this.schema = "deepsync_benchmark_" + Long.toHexString(System.nanoTime());
        this.database = new HikariDataSource();
        this.pool = new HikariDataSource();
        new JdbcTemplate(new DriverManagerDataSource(url)).execute("create schema " + schema);
        connect(database, 1);
        connect(pool, 8);
        String off = "deepsync.enabled=false";
        String callback = "spring.jpa.mapping-resources=benchmark-callback.xml";
        synced = new Stack(database, statements, "spring.jpa.hibernate.ddl-auto=create-only");
        plain = new Stack(database, statements, off);
        syncedWithCallback = new Stack(database, statements, callback);
        plainWithCallback = new Stack(database, statements, callback, off);
        listening = new Stack(database, statements, Stack.LISTENS + "=true");
        cascadingBulk = new Stack(database, statements, "deepsync.unseen-writes=cascade");
        syncedInParallel = new Stack(pool, statements);
        plainInParallel = new Stack(pool, statements, off);
    }

    private Rig(Rig shared, Stack synced) {
        this.synced = synced;
        url = shared.url;
        statements = shared.statements;
        schema = shared.schema;
        database = shared.database;
        pool = shared.pool;
        plain = shared.plain;
        syncedWithCallback = shared.syncedWithCallback;
        plainWithCallback = shared.plainWithCallback;
        listening = shared.listening;
        cascadingBulk = shared.cascadingBulk;
        syncedInParallel = shared.syncedInParallel;
        plainInParallel = shared.plainInParallel;
    }

    /** Runs work on the same tables, with a fast path turned off in {@link #synced}. */
    void without(FastPath path, Consumer<Rig> work) {
        try (Stack slower = new Stack(database, statements, Stack.WITHOUT + "=" + path)) {
            work.accept(new Rig(this, slower));
        }
    }

    private void connect(HikariDataSource source, int connections) {
        source.setJdbcUrl(url);
        source.setMaximumPoolSize(connections);
        if (isPostgres()) {
            source.setSchema(schema);
        } else {
            source.setCatalog(schema);
        }
    }

    boolean isPostgres() {
        return url.startsWith("jdbc:postgresql:");
    }

    /** A table with the numbers from 1 in the column {@code n}. */
    String series(int last) {
        return isPostgres()
                ? "generate_series(1, " + last + ") n"
                : "(select seq as n from seq_1_to_" + last + ") numbers";
    }

    void tidy(String tables) {
        plain.jdbc.execute((isPostgres() ? "vacuum analyze " : "analyze table ") + tables);
    }

    long count(String from) {
        return Objects.requireNonNull(plain.jdbc.queryForObject("select count(*) from " + from, Long.class));
    }

    String describe() {
        return plain.jdbc.queryForObject("select version()", String.class) + ", Hibernate "
                + org.hibernate.Version.getVersionString() + ", Java " + Runtime.version() + ", "
                + Runtime.getRuntime().availableProcessors() + " cores, heap of "
                + (Runtime.getRuntime().maxMemory() >> 20) + " MiB";
    }

    /** Empties tables, fills them anew, and leaves them vacuumed and analysed. */
    void fill(String tables, String... inserts) {
        if (isPostgres()) {
            plain.jdbc.execute("truncate " + tables + " cascade");
        } else {
            Arrays.stream(tables.split(", "))
                    .forEach(table -> plain.jdbc.execute("set statement foreign_key_checks = 0 for truncate " + table));
        }
        Arrays.stream(inserts).forEach(plain.jdbc::execute);
        tidy(tables);
    }

    /** Fails unless there are so many rows in {@code "table where ..."}. */
    void expect(long rows, String from) {
        expect(rows, count(from), from);
    }

    void expect(long expected, long found, String what) {
        if (found != expected) {
            throw new IllegalStateException(
                    "Wrong result: expected " + expected + " and found " + found + " for " + what);
        }
    }

    @Override
    public void close() {
        plain.jdbc.execute("drop schema " + schema + (isPostgres() ? " cascade" : ""));
        Stream.of(
                        synced,
                        plain,
                        syncedWithCallback,
                        plainWithCallback,
                        listening,
                        cascadingBulk,
                        syncedInParallel,
                        plainInParallel)
                .forEach(Stack::close);
        database.close();
        pool.close();
    }
}

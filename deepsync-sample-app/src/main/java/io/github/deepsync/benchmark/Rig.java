package io.github.deepsync.benchmark;

import com.zaxxer.hikari.HikariDataSource;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A schema of the benchmark's own, and the same application on it with and without DeepSync and a JPA callback. */
final class Rig implements AutoCloseable {

    final AtomicLong statements = new AtomicLong();
    final Stack synced;
    final Stack plain;
    final Stack syncedWithCallback;
    final Stack plainWithCallback;

    private final String schema = "deepsync_benchmark_" + Long.toHexString(System.nanoTime());

    /** One connection for all: two server processes can differ by more than the contenders do. */
    private final HikariDataSource database = new HikariDataSource();

    Rig(String url) {
        database.setJdbcUrl(url);
        database.setSchema(schema);
        database.setMaximumPoolSize(1);
        new JdbcTemplate(new DriverManagerDataSource(url)).execute("create schema " + schema);
        String off = "deepsync.enabled=false";
        String callback = "spring.jpa.mapping-resources=benchmark-callback.xml";
        synced = new Stack(database, statements, "spring.jpa.hibernate.ddl-auto=create-only");
        plain = new Stack(database, statements, off);
        syncedWithCallback = new Stack(database, statements, callback);
        plainWithCallback = new Stack(database, statements, callback, off);
    }

    String describe() {
        return "PostgreSQL " + plain.jdbc.queryForObject("show server_version", String.class) + ", Hibernate "
                + org.hibernate.Version.getVersionString() + ", Java " + Runtime.version() + ", "
                + Runtime.getRuntime().availableProcessors() + " cores, heap of "
                + (Runtime.getRuntime().maxMemory() >> 20) + " MiB";
    }

    /** Empties tables, fills them anew, and leaves them vacuumed and analysed. */
    void fill(String tables, String... inserts) {
        plain.jdbc.execute("truncate " + tables + " cascade");
        Arrays.stream(inserts).forEach(plain.jdbc::execute);
        plain.jdbc.execute("vacuum analyze " + tables);
    }

    /** Fails unless there are so many rows in {@code "table where ..."}. */
    void expect(long rows, String from) {
        expect(
                rows,
                Objects.requireNonNull(plain.jdbc.queryForObject("select count(*) from " + from, Long.class)),
                from);
    }

    void expect(long expected, long found, String what) {
        if (found != expected) {
            throw new IllegalStateException(
                    "Wrong result: expected " + expected + " and found " + found + " for " + what);
        }
    }

    @Override
    public void close() {
        plain.jdbc.execute("drop schema " + schema + " cascade");
        Stream.of(synced, plain, syncedWithCallback, plainWithCallback).forEach(Stack::close);
        database.close();
    }
}

package io.github.deepsync.benchmark;

import io.github.deepsync.DeepSync;
import io.github.deepsync.SchemaFinding;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import javax.tools.ToolProvider;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.metrics.buffering.BufferingApplicationStartup;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.util.FileSystemUtils;

/**
 * Times the schema check at the start of an application with 100 entities: in a cold JVM with a finding or two for each,
 * and then on the schema that the advice leaves.
 */
final class SchemaCheckTime {

    private static final int ENTITIES = 100;

    private static final String ENTITY = """
            @Entity(name = "Level%1$d") public static class Level%1$d {
                @Id long id;
                @Column(unique = true) String name;
                @Syncable boolean active;
                @Deleted java.time.Instant deletedAt;
                @DeletedByCascade boolean deletedByCascade;
                %2$s
            }
            """;

    private SchemaCheckTime() {}

    static void run(String url) {
        String schema = "deepsync_benchmark_" + Long.toHexString(System.nanoTime());
        boolean postgres = url.startsWith("jdbc:postgresql");
        JdbcTemplate jdbc = new JdbcTemplate(new DriverManagerDataSource(url));
        String[] properties = {
            "spring.config.name=benchmark",
            "spring.datasource.url=" + url,
            "spring.jpa.properties.hibernate.default_" + (postgres ? "schema=" : "catalog=") + schema
        };
        jdbc.execute("create schema " + schema);
        try {
            Path classes = compileModel();
            try (URLClassLoader loader =
                    new URLClassLoader(new URL[] {classes.toUri().toURL()}, SchemaCheckTime.class.getClassLoader())) {
                start(loader, properties, "create-only")
                        .forEach(finding -> finding.sql().forEach(jdbc::execute));
                start(loader, properties, "none");
            } finally {
                FileSystemUtils.deleteRecursively(classes);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        } finally {
            jdbc.execute("drop schema " + schema + (postgres ? " cascade" : ""));
        }
    }

    private static List<SchemaFinding> start(ClassLoader model, String[] properties, String ddl) {
        BufferingApplicationStartup steps = new BufferingApplicationStartup(10_000);
        steps.addFilter(step -> step.getName().equals("spring.beans.smart-initialize"));
        List<String> entities = IntStream.range(0, ENTITIES)
                .mapToObj(n -> "levels.Model$Level" + n)
                .toList();
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(
                        new DefaultResourceLoader(model), Stack.Root.class)
                .properties(properties)
                .properties("spring.jpa.hibernate.ddl-auto=" + ddl)
                .applicationStartup(steps)
                .initializers((GenericApplicationContext beans) -> beans.registerBean(
                        PersistenceManagedTypes.class, () -> PersistenceManagedTypes.of(entities, List.of())))
                .run()) {
            Duration time = steps.getBufferedTimeline().getEvents().stream()
                    .filter(event -> StreamSupport.stream(
                                    event.getStartupStep().getTags().spliterator(), false)
                            .anyMatch(tag -> tag.getValue().equals("deepSyncSchemaCheck")))
                    .findFirst()
                    .orElseThrow()
                    .getDuration();
            List<SchemaFinding> findings = context.getBean(DeepSync.class).checkSchema();
            System.out.printf(
                    "schema-check: %d entities, %d findings, %d ms%n", ENTITIES, findings.size(), time.toMillis());
            return findings;
        }
    }

    /** Ten hierarchies of ten levels. */
    private static Path compileModel() throws IOException {
        Path folder = Files.createTempDirectory("deepsync-benchmark");
        String entities = IntStream.range(0, ENTITIES)
                .mapToObj(n ->
                        ENTITY.formatted(n, n % 10 == 0 ? "" : "@SyncFrom @ManyToOne Level" + (n - 1) + " parent;"))
                .collect(Collectors.joining());
        Path source = Files.writeString(
                folder.resolve("Model.java"),
                "package levels; import io.github.deepsync.*; import jakarta.persistence.*; public class Model {"
                        + entities + "}");
        if (ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-d", folder.toString(), source.toString())
                != 0) {
            throw new IllegalStateException("The model does not compile");
        }
        return folder;
    }
}

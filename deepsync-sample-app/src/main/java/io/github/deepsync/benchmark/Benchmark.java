package io.github.deepsync.benchmark;

import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;

/**
 * The arguments are a JDBC URL of PostgreSQL or MariaDB and, to run only some workloads, their names, in which a star stands for any text. Everything happens in
 * a new schema, which is dropped at the end. If the second argument is {@code fast-paths}, it times each fast path on and off, or
 * those that are named after it. If it is {@code schema-check}, it times that check.
 */
public final class Benchmark {

    private Benchmark() {}

    public static void main(String[] arguments) {
        if (arguments.length == 0 || !arguments[0].matches("jdbc:(postgresql|mariadb):.*")) {
            System.err.println(
                    "The first argument must be a PostgreSQL or MariaDB URL, as in -Dspring-boot.run.arguments='jdbc:postgresql://localhost/test?user=postgres'");
            System.exit(2);
        }
        List<String> wanted = List.of(arguments).subList(1, arguments.length);
        if (wanted.equals(List.of("schema-check"))) {
            SchemaCheckTime.run(arguments[0]);
            return;
        }
        try (Rig rig = new Rig(arguments[0])) {
            System.out.println(rig.describe());
            if (!wanted.isEmpty() && wanted.get(0).equals("fast-paths")) {
                setLog(LogLevel.OFF);
                FastPathGains.run(rig, wanted.subList(1, wanted.size()));
            } else {
                run(rig, wanted);
            }
        }
    }

    static List<Workload> workloads(Rig rig) {
        return Stream.concat(everyday(rig).stream(), onPostgresOnly(rig).stream())
                .toList();
    }

    private static void run(Rig rig, List<String> wanted) {
        List<Workload> all = workloads(rig);
        List<Workload> chosen = all.stream()
                .filter(workload -> wanted.isEmpty()
                        || wanted.stream().anyMatch(pattern -> workload.name().matches(pattern.replace("*", ".*"))))
                .toList();
        if (chosen.isEmpty()) {
            throw new IllegalArgumentException("No workload matches " + wanted + ". Choose from "
                    + all.stream().map(Workload::name).toList());
        }
        List<String> unlogged = everyday(rig).stream().map(Workload::name).toList();
        for (Workload workload : chosen) {
            setLog(unlogged.contains(workload.name()) ? LogLevel.OFF : LogLevel.INFO);
            workload.run(rig);
        }
    }

    private static List<Workload> everyday(Rig rig) {
        return Stream.of(
                        new TotalWorkloads(rig).all(),
                        new VoteWorkloads(rig).all(),
                        new AlbumWorkloads(rig).all(),
                        new OfferWorkloads(rig).all(),
                        new DeleteWorkloads(rig).all(),
                        new LevelWorkloads(rig).all(),
                        new ComputedWorkloads(rig).all(),
                        new BulkWorkloads(rig).all())
                .flatMap(List::stream)
                .toList();
    }

    /** Their yardsticks are written in its SQL. */
    private static List<Workload> onPostgresOnly(Rig rig) {
        return !rig.isPostgres()
                ? List.of()
                : Stream.of(new BlogWorkloads(rig).all(), new TaskWorkloads(rig).all(), new ShopWorkloads(rig).all())
                        .flatMap(List::stream)
                        .toList();
    }

    private static void setLog(LogLevel level) {
        LoggingSystem.get(Benchmark.class.getClassLoader()).setLogLevel("io.github.deepsync", level);
    }
}

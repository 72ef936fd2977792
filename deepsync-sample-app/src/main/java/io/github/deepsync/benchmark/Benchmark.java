package io.github.deepsync.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;

/**
 * The arguments are a JDBC URL of PostgreSQL or MariaDB and, to run only some workloads, parts of their names. Everything happens in
 * a new schema, which is dropped at the end.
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
        try (Rig rig = new Rig(arguments[0])) {
            List<Workload> everyday = Stream.of(
                            new VoteWorkloads(rig).all(),
                            new OfferWorkloads(rig).all(),
                            new DeleteWorkloads(rig).all(),
                            new LevelWorkloads(rig).all())
                    .flatMap(List::stream)
                    .toList();
            List<Workload> all = new ArrayList<>(everyday);
            if (rig.isPostgres()) {
                // Their yardsticks are written in its SQL.
                all.addAll(new BlogWorkloads(rig).all());
                all.addAll(new TaskWorkloads(rig).all());
                all.addAll(new ShopWorkloads(rig).all());
            }
            List<Workload> chosen = all.stream()
                    .filter(workload -> wanted.isEmpty() || wanted.stream().anyMatch(workload.name()::contains))
                    .toList();
            if (chosen.isEmpty()) {
                throw new IllegalArgumentException("No workload matches " + wanted + ". Choose from "
                        + all.stream().map(Workload::name).toList());
            }
            System.out.println(rig.describe());
            for (Workload workload : chosen) {
                LoggingSystem.get(Benchmark.class.getClassLoader())
                        .setLogLevel("io.github.deepsync", everyday.contains(workload) ? LogLevel.OFF : LogLevel.INFO);
                workload.run(rig);
            }
        }
    }
}

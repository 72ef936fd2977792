package io.github.deepsync.benchmark;

import java.util.List;
import java.util.stream.Stream;

/**
 * The arguments are a PostgreSQL JDBC URL and, to run only some workloads, parts of their names. Everything happens in
 * a new schema, which is dropped at the end.
 */
public final class Benchmark {

    private Benchmark() {}

    public static void main(String[] arguments) {
        if (arguments.length == 0 || !arguments[0].startsWith("jdbc:postgresql:")) {
            System.err.println(
                    "The first argument must be a PostgreSQL URL, as in -Dspring-boot.run.arguments='jdbc:postgresql://localhost/test?user=postgres'");
            System.exit(2);
        }
        List<String> wanted = List.of(arguments).subList(1, arguments.length);
        try (Rig rig = new Rig(arguments[0])) {
            List<Workload> all = Stream.of(
                            new BlogWorkloads(rig).all(), new TaskWorkloads(rig).all(), new ShopWorkloads(rig).all())
                    .flatMap(List::stream)
                    .toList();
            List<Workload> chosen = all.stream()
                    .filter(workload -> wanted.isEmpty() || wanted.stream().anyMatch(workload.name()::contains))
                    .toList();
            if (chosen.isEmpty()) {
                throw new IllegalArgumentException("No workload matches " + wanted + ". Choose from "
                        + all.stream().map(Workload::name).toList());
            }
            System.out.println(rig.describe());
            chosen.forEach(workload -> workload.run(rig));
        }
    }
}

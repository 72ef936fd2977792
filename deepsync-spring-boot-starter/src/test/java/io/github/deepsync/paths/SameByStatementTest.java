package io.github.deepsync.paths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.DriftReport;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.support.ClassesInMemory;
import io.github.deepsync.support.Dice;
import io.github.deepsync.support.Paths;
import io.github.deepsync.support.Samples;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.SilentLog;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Runs a generated history twice: with its bulk changes as statements, and through entities. After each transaction both must have
 * matched as many rows and left the same ones, or both have failed. Only the versions may differ, since a statement raises none.
 * It takes the seeds and counts of {@link SameByAnyPathTest}.
 */
@ExtendWith(SilentLog.class)
class SameByStatementTest {
    private int matchedSome;

    @ParameterizedTest
    @CsvSource({"H2, 40001, 8", "POSTGRESQL, 50001, 3", "MARIADB, 60001, 3"})
    void aStatementLeavesTheRowsThatEntitiesWould(Server server, long sampleSeed, int largeSample) {
        assumeTrue(server.isAvailable(), "no " + server + " server");
        long first = Long.getLong("deepsync.paths.seed", sampleSeed);
        int graphs = Integer.getInteger("deepsync.paths.graphs", Samples.of(1, largeSample));
        List<String> differences = LongStream.range(first, first + graphs)
                .mapToObj(seed -> compare(server, seed))
                .flatMap(Optional::stream)
                .toList();
        differences.forEach(System.out::println);
        assertThat(differences)
                .map(difference -> difference.lines().findFirst().orElseThrow())
                .isEmpty();
        assertThat(matchedSome).as("statements that matched rows").isGreaterThan(10 * graphs);
    }

    private Optional<String> compare(Server server, long seed) {
        Dice dice = new Dice(seed);
        Graph graph = Graphs.generate(dice);
        List<List<Act>> history = Histories.generate(dice, graph, 50);
        RunningGraph.Setup setup = new RunningGraph.Setup(
                server,
                Set.of(),
                List.of(
                        "deepsync.rollups.recount-up-to=" + dice.among(0, 2, 300),
                        "deepsync.batch-size=" + dice.among(2, 10_000)));
        FastPaths paths = Paths.tiny(dice);
        Map<String, byte[]> code = ClassesInMemory.compile(graph.toCompile());
        try (RunningGraph statements = new RunningGraph(graph, code, setup, paths, null);
                RunningGraph entities = new RunningGraph(graph, code, setup, paths, null)) {
            entities.usesStatements = false;
            for (List<Act> acts : history) {
                List<String> expected = rowsIn(entities.run(acts));
                List<String> actual = rowsIn(statements.run(acts));
                matchedSome += (int) actual.stream()
                        .filter(line -> line.matches("matched [1-9].*"))
                        .count();
                if (!actual.equals(expected)) {
                    return Optional.of(
                            "Seed %d on %s, in transaction %d: %s%n%s%n%sOnly by statement: %s%n%sOnly through entities: %s%n%s"
                                    .formatted(
                                            seed,
                                            server,
                                            history.indexOf(acts),
                                            acts,
                                            setup,
                                            graph,
                                            statements.failure,
                                            SameByAnyPathTest.surplus(actual, expected),
                                            entities.failure,
                                            SameByAnyPathTest.surplus(expected, actual)));
                }
            }
            DriftReport drift = statements.deepSync().verify();
            return drift.isClean()
                    ? Optional.empty()
                    : Optional.of("Seed %d on %s is wrong either way:%n%s%n%s".formatted(seed, server, drift, graph));
        }
    }

    private static List<String> rowsIn(List<String> seen) {
        return seen.stream()
                .filter(line -> line.matches("(stored|matched|failed).*"))
                .map(line -> line.replaceAll("(?i)version=\\d+| with .*", ""))
                .sorted()
                .toList();
    }
}

package io.github.deepsync.paths;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.deepsync.DriftReport;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.support.ClassesInMemory;
import io.github.deepsync.support.Deployment;
import io.github.deepsync.support.Dice;
import io.github.deepsync.support.Paths;
import io.github.deepsync.support.Samples;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.SilentLog;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Runs a generated history on a generated graph twice: with the fast paths on, at tiny thresholds, and with all of them off.
 * After each transaction both must have the same rows, versions, reports, events, callbacks and loaded entities, or fail alike.
 * Seeds are numbered from {@code -Ddeepsync.paths.seed}, and {@code -Ddeepsync.paths.graphs} says how many each database gets.
 */
@ExtendWith(SilentLog.class)
class SameByAnyPathTest {
    private int transactions;
    private int failedTransactions;
    private int graphsWithOtherStatements;

    @Test
    void onH2() {
        check(Server.H2, 1, Samples.of(3, 25));
    }

    @Test
    void onPostgreSql() {
        check(Server.POSTGRESQL, 10_001, Samples.of(2, 10));
    }

    @Test
    void onMariaDb() {
        check(Server.MARIADB, 20_001, Samples.of(2, 10));
    }

    /** The run with the fast paths goes through another driver, mode or pooler, and the one without them does not. */
    @ParameterizedTest
    @EnumSource
    void inEachDeployment(Deployment deployment) {
        assumeTrue(deployment.isAvailable() && deployment.server.isAvailable(), "no " + deployment);
        long first = Long.getLong(
                "deepsync.paths.seed",
                30_001 + 1_000L * List.of(Deployment.values()).indexOf(deployment));
        assertThat(LongStream.range(first, first + Integer.getInteger("deepsync.paths.deployed", Samples.of(1, 2)))
                        .mapToObj(seed -> compare(deployment.server, deployment, seed))
                        .flatMap(Optional::stream))
                .isEmpty();
    }

    private void check(Server server, long sampleSeed, int sample) {
        assumeTrue(server.isAvailable(), "no " + server + " server");
        int graphs = Integer.getInteger("deepsync.paths.graphs", sample);
        long first = Long.getLong("deepsync.paths.seed", sampleSeed);
        List<String> differences = new ArrayList<>();
        for (long seed = first; seed < first + graphs; seed++) {
            compare(server, null, seed).ifPresent(difference -> {
                System.out.println(difference);
                differences.add(difference.lines().findFirst().orElseThrow());
            });
        }
        System.out.printf(
                "%s: %d graphs checked, %d differed. The fast paths changed the statements of %d. Of %d transactions, %d were refused.%n",
                server, graphs, differences.size(), graphsWithOtherStatements, transactions, failedTransactions);
        assertThat(differences).isEmpty();
        if (graphs >= sample) {
            assertThat(graphsWithOtherStatements)
                    .as("graphs that took a fast path")
                    .isGreaterThan(graphs / 3);
            assertThat(failedTransactions).as("transactions that were refused").isLessThan(transactions / 3);
        }
    }

    private Optional<String> compare(Server server, Deployment deployment, long seed) {
        Dice dice = new Dice(seed);
        Graph graph = Graphs.generate(dice);
        // H2 refuses the alias that Hibernate's PostgreSQL dialect gives to the table of a bulk insert.
        List<List<Act>> history = Histories.generate(dice, graph, 8).stream()
                .map(acts -> acts.stream()
                        .filter(act -> !(act instanceof Act.Copy && deployment == Deployment.H2_AS_POSTGRESQL))
                        .toList())
                .toList();
        FastPaths paths = Paths.tiny(dice);
        int listening = dice.among(0, 0, 0, 50, 100);
        Set<String> heard = graph.nodes().stream()
                .map(Graph.Node::name)
                .filter(name -> dice.chance(listening))
                .collect(Collectors.toSet());
        RunningGraph.Setup setup = new RunningGraph.Setup(
                server,
                heard,
                List.of(
                        "deepsync.rollups.recount-up-to=" + dice.among(0, 0, 2, 300),
                        "deepsync.batch-size=" + dice.among(2, 10_000, 10_000),
                        "deepsync.limits.max-rows=" + (dice.chance(12) ? dice.between(4, 9) : 1_000),
                        "deepsync.limits.max-depth=" + (dice.chance(12) ? dice.between(2, 5) : 1_000)));
        Map<String, byte[]> code = ClassesInMemory.compile(graph.toCompile());
        try (RunningGraph fast = new RunningGraph(graph, code, setup, paths, deployment);
                RunningGraph plain = new RunningGraph(graph, code, setup, Paths.OFF, null)) {
            fast.countsMatches = plain.countsMatches = deployment == null || !deployment.usesAffectedRows();
            for (List<Act> acts : history) {
                List<String> expected = plain.run(acts);
                List<String> actual = fast.run(acts);
                transactions++;
                failedTransactions += expected.stream().anyMatch(line -> line.startsWith("failed")) ? 1 : 0;
                if (!actual.equals(expected)) {
                    return Optional.of(
                            "Seed %d on %s, in transaction %d: %s%n%s%n%s%n%sOnly with the fast paths: %s%n%sOnly without: %s%n%s"
                                    .formatted(
                                            seed,
                                            server,
                                            history.indexOf(acts),
                                            acts,
                                            setup,
                                            paths,
                                            graph,
                                            fast.failure,
                                            surplus(actual, expected),
                                            plain.failure,
                                            surplus(expected, actual)));
                }
            }
            graphsWithOtherStatements += fast.statements.get() != plain.statements.get() ? 1 : 0;
            DriftReport drift = fast.deepSync().verify();
            return drift.isClean()
                    ? Optional.empty()
                    : Optional.of(
                            "Seed %d on %s is wrong by either path:%n%s%n%s".formatted(seed, server, drift, graph));
        }
    }

    static String surplus(List<String> lines, List<String> others) {
        List<String> surplus = new ArrayList<>(lines);
        others.forEach(surplus::remove);
        return surplus.stream().map(line -> "    " + line + "\n").collect(Collectors.joining());
    }
}

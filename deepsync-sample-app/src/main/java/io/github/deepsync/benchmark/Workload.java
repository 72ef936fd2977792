package io.github.deepsync.benchmark;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * A job and the ways to do it, of which the first is the yardstick.
 *
 * @param reset puts the rows in place before each run; not timed
 */
record Workload(String name, int warmUps, int rounds, Runnable reset, List<Way> ways) {

    /** The ways take turns, and another goes first in each round, so that the machine's moods hit all alike. */
    void run(Rig rig) {
        double[][] millis = new double[ways.size()][rounds];
        long[] statements = new long[ways.size()];
        for (int round = -warmUps; round < rounds; round++) {
            for (int turn = 0; turn < ways.size(); turn++) {
                int index = Math.floorMod(round + turn, ways.size());
                Way way = ways.get(index);
                reset.run();
                way.prepare().run();
                long before = rig.statements.get();
                long start = System.nanoTime();
                way.work().run();
                if (round >= 0) {
                    millis[index][round] = (System.nanoTime() - start) / 1e6;
                }
                statements[index] = rig.statements.get() - before;
                way.check().run();
            }
        }
        print(millis, statements);
    }

    private void print(double[][] millis, long[] statements) {
        System.out.printf(
                "%n%-34s %10s %19s %7s %11s%n",
                name + " (" + rounds + " rounds)", "median ms", "range", "ratio", "statements");
        Arrays.stream(millis).forEach(Arrays::sort);
        for (int i = 0; i < ways.size(); i++) {
            double median = millis[i][rounds / 2];
            System.out.printf(
                    Locale.ROOT,
                    "  %-32s %10.1f %8.1f - %8.1f %7.2f %11d%n",
                    ways.get(i).name(),
                    median,
                    millis[i][0],
                    millis[i][rounds - 1],
                    median / millis[0][rounds / 2],
                    statements[i]);
        }
    }
}

package io.github.deepsync.benchmark;

import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/** Makes a workload of one small transaction, which each round runs for a run of numbers. */
record Transactions(Rig rig, String name, Runnable reset, Runnable check) {
    static final int PER_ROUND = 200;

    static final int ROUNDS = 15;

    /** The JIT compiler needs some thousands of transactions. A tenfold workload follows the one that has the same code. */
    static int warmUpsOf(String name) {
        return name.endsWith("tenfold") ? 3 : 45;
    }

    /** Each way is given the number of its transaction, from 1. */
    Workload of(String yardstick, LongConsumer byHand, LongConsumer synced) {
        return new Workload(
                name,
                warmUpsOf(name),
                ROUNDS,
                reset,
                List.of(way(yardstick, rig.plain, byHand), way("DeepSync", rig.synced, synced)));
    }

    private Way way(String contender, Stack stack, LongConsumer work) {
        return new Way(
                contender,
                () -> LongStream.rangeClosed(1, PER_ROUND).forEach(n -> stack.commit(() -> work.accept(n))),
                check);
    }
}

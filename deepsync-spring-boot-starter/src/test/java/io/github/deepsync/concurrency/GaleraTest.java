package io.github.deepsync.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.App;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.springframework.transaction.annotation.Isolation;

/** Writers on two nodes of a cluster, whose row locks do not reach each other. */
class GaleraTest extends Traffic {
    @OnEachDatabase(Server.GALERA)
    void theLastTwoSubtasksCompleteTheTask() {
        try (App node = app.secondNode(Office.class)) {
            begin(Isolation.REPEATABLE_READ, 100);
            List<Actor> actors = List.of(
                    new Actor(app, Isolation.REPEATABLE_READ, 0), new Actor(node, Isolation.REPEATABLE_READ, 0));
            for (int task = 1; task <= 100; task++) {
                int last = 2 * task;
                Phaser flushed = new Phaser(2);
                together(index -> actors.get(index).perform(actor -> {
                    actor.get(Office.Subtask.class, last - index).done = true;
                    actor.flush();
                    if (flushed.getPhase() == 0) {
                        flushed.arriveAndAwaitAdvance();
                    }
                }));
            }
        }

        assertThat(count("task where done")).isEqualTo(100);
    }

    @OnEachDatabase(Server.GALERA)
    void trafficOnBothNodesEndsAsSomeSerialOrderWould() {
        try (App node = app.secondNode(Office.class)) {
            Traffic remote = new Traffic();
            remote.connect(node);
            begin(Isolation.REPEATABLE_READ, ROWS);
            for (int round = 0; round < 8; round++) {
                int first = 8 * round;
                together(index -> (index == 0 ? this : remote).run(first + 4 * index, 4, 200));
                assertNothingIsWrong("round " + round);
            }
        }
    }

    private static void together(IntConsumer work) {
        Stream.of(0, 1)
                .map(index -> CompletableFuture.runAsync(() -> work.accept(index), job -> new Thread(job).start()))
                .toList()
                .forEach(each -> each.orTimeout(2, TimeUnit.MINUTES).join());
    }
}

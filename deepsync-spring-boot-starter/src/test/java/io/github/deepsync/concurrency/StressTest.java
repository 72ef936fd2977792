package io.github.deepsync.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Jvm;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Samples;
import io.github.deepsync.support.Server;
import java.io.BufferedReader;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.transaction.annotation.Isolation;

class StressTest extends Traffic {
    private static final int TRANSACTIONS = Samples.of(400, 10_000);

    @OnEachDatabase
    void eightThreadsEndAsSomeSerialOrderWould() {
        for (Isolation level : levels()) {
            begin(level, ROWS);
            // A later change can fix a wrong row, so the rows are checked along the way.
            for (int round = 0; round < 10; round++) {
                run(8 * round, 8, TRANSACTIONS / 10);
                assertExact(level);
            }
            assertThat(level == Isolation.READ_COMMITTED ? retries.get() : 0)
                    .as("deadlocks at READ COMMITTED")
                    .isZero();
        }
    }

    /** A row that another transaction changes while it is locked or written must not look like one that a policy left out. */
    @OnEachDatabase(Server.POSTGRESQL)
    void theChecksThatAPolicyCallsForRaiseNoFalseAlarm() {
        jdbc.execute("create policy reading on task for select using (true)");
        try {
            for (Isolation level : List.of(Isolation.READ_COMMITTED, Isolation.REPEATABLE_READ)) {
                begin(level, ROWS);
                run(0, 8, TRANSACTIONS / 5);
                assertExact(level);
            }
        } finally {
            jdbc.execute("drop policy reading on task");
        }
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void twoJvmsNeedNothingButTheDatabase() throws Exception {
        begin(Isolation.READ_COMMITTED, ROWS);
        Process other =
                Jvm.start(List.of(), Traffic.class, app.server.name(), app.url, String.valueOf(TRANSACTIONS / 2));
        try (BufferedReader output = other.inputReader(StandardCharsets.UTF_8)) {
            assertThat(output.lines().anyMatch("ready"::equals)).isTrue();
            run(0, 4, TRANSACTIONS / 2);
            assertThat(output.lines()).isEmpty();
            assertThat(other.waitFor()).isZero();
        } finally {
            other.destroy();
        }
        assertExact("two JVMs");
    }

    @OnEachDatabase
    void repairIsSafeBesideLiveTraffic() {
        begin(Isolation.READ_COMMITTED, ROWS);
        jdbc.update("update task set size = -1");
        CompletableFuture<Void> traffic =
                CompletableFuture.runAsync(() -> run(0, 4, 600), work -> new Thread(work).start());
        do {
            deepSync.repair();
        } while (!traffic.isDone());
        traffic.join();
        assertExact("repair");
    }

    private void assertExact(Object when) {
        assertNothingIsWrong(when);
        assertThat(
                        ids(
                                "profile p where version <> (select count(*) from follow where follower_id = p.id or followed_id = p.id)"))
                .as(when + ": touches")
                .isEmpty();
    }
}

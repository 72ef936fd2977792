package io.github.deepsync.benchmark;

import io.github.deepsync.benchmark.Everyday.Topic;
import io.github.deepsync.benchmark.Everyday.Vote;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** One vote at a time, under a topic that keeps a count and a sum. */
final class VoteWorkloads {
    private static final int VOTES = 200;

    private final Rig rig;

    VoteWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        return List.of(
                voting("votes-100", 100, 1), voting("votes-200000", 200_000, 1), voting("votes-8-threads", 200_000, 8));
    }

    private Workload voting(String name, int size, int threads) {
        Runnable reset = () -> {
            if (rig.count("vote where id <= " + size) != size || rig.count("vote") > size + VOTES) {
                rig.fill(
                        "topic, vote",
                        "insert into topic (id, n, points) values (1, 0, 0)",
                        "insert into vote (id, points, topic_id) select n, 1, 1 from " + rig.series(size));
            }
            rig.plain.jdbc.update("delete from vote where id > " + size);
            rig.plain.jdbc.update("update topic set n = " + size + ", points = " + size);
            rig.tidy("topic");
        };
        return new Workload(
                name,
                25,
                21,
                reset,
                List.of(
                        way(
                                "hand-written increment",
                                threads == 1 ? rig.plain : rig.plainInParallel,
                                true,
                                size,
                                threads),
                        way("DeepSync", threads == 1 ? rig.synced : rig.syncedInParallel, false, size, threads)));
    }

    private Way way(String name, Stack stack, boolean byHand, int size, int threads) {
        return new Way(
                name,
                () -> IntStream.range(0, threads)
                        .mapToObj(thread -> CompletableFuture.runAsync(
                                () -> {
                                    for (int i = thread; i < VOTES; i += threads) {
                                        vote(stack, byHand, size + 1L + i);
                                    }
                                },
                                work -> new Thread(work).start()))
                        .toList()
                        .forEach(CompletableFuture::join),
                () -> rig.expect(1, "topic where n = " + (size + VOTES) + " and points = " + (size + 2 * VOTES)));
    }

    /** By hand the increment comes first, since MariaDB would deadlock on the lock that the insert takes. */
    private static void vote(Stack stack, boolean byHand, long id) {
        stack.commit(() -> {
            if (byHand) {
                stack.sql("update topic set n = n + 1, points = points + ? where id = 1", 2);
            }
            Vote vote = new Vote();
            vote.id = id;
            vote.points = 2;
            vote.topic = stack.em.getReference(Topic.class, 1L);
            stack.em.persist(vote);
        });
    }
}

package io.github.deepsync.benchmark;

import io.github.deepsync.benchmark.Everyday.Topic;
import io.github.deepsync.benchmark.Everyday.Vote;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** One vote at a time, under a topic that keeps a count and a sum. */
final class VoteWorkloads {
    private static final int VOTES = Transactions.PER_ROUND;
    private static final String INCREMENT = "update topic set n = n + 1, points = points + ? where id = ?";

    private final Rig rig;

    VoteWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        // Small topics take turns, so that they stay small.
        return List.of(
                new Voting(1, 200_000, 1).workload("votes-200000"),
                new Voting(1, 2_000_000, 1).workload("votes-200000-tenfold"),
                new Voting(20, 100, 1).workload("votes-100"),
                new Voting(20, 1_000, 1).workload("votes-100-tenfold"),
                new Voting(1, 200_000, 8).workload("votes-8-threads"));
    }

    private final class Voting {
        private final int topics;
        private final int size;
        private final int threads;

        Voting(int topics, int size, int threads) {
            this.topics = topics;
            this.size = size;
            this.threads = threads;
        }

        Workload workload(String name) {
            Stack plain = threads == 1 ? rig.plain : rig.plainInParallel;
            Stack synced = threads == 1 ? rig.synced : rig.syncedInParallel;
            return new Workload(
                    name,
                    Transactions.warmUpsOf(name),
                    Transactions.ROUNDS,
                    this::reset,
                    List.of(
                            way("hand-written increment", plain, (id, topic) -> {
                                // It comes first, since MariaDB would deadlock on the lock that the insert takes.
                                plain.sql(INCREMENT, 2, topic);
                                persist(plain, id, topic);
                            }),
                            way("DeepSync", synced, (id, topic) -> persist(synced, id, topic)),
                            way("by hand, with DeepSync's checks", plain, (id, topic) -> checked(plain, id, topic))));
        }

        /** What it takes to read the vote back, to learn whether the topic is small, and to count it anew if so. */
        private void checked(Stack stack, long id, long topic) {
            if (!rig.isPostgres()) {
                stack.sql("select id from topic where id = ? for update", topic);
            }
            persist(stack, id, topic);
            stack.em.flush();
            stack.sql(
                    "select t.n, t.points, v.points, (select 1 from vote s where s.topic_id "
                            + (rig.isPostgres() ? "between t.id and t.id order by s.topic_id" : "= t.id")
                            + " limit 1 offset 300) from vote v join topic t on t.id = v.topic_id where v.id = ? for "
                            + (rig.isPostgres() ? "no key update of t" : "update"),
                    id);
            if (size < 300) {
                stack.sql(
                        "select count(*), sum(points) from vote where topic_id = ?"
                                + (rig.isPostgres() ? "" : " lock in share mode"),
                        topic);
            }
            stack.sql(INCREMENT, 2, topic);
        }

        private void reset() {
            int stored = topics * size;
            if (rig.count("topic") != topics
                    || rig.count("vote where id in (" + stored + ", " + (stored + VOTES + 1) + ")") != 1) {
                rig.fill(
                        "topic, vote",
                        "insert into topic (id, n, points) select n, 0, 0 from " + rig.series(topics),
                        "insert into vote (id, points, topic_id) select n, 1, 1 + mod(n, " + topics + ") from "
                                + rig.series(stored));
            }
            rig.plain.jdbc.update("delete from vote where id > " + stored);
            rig.plain.jdbc.update("update topic set n = " + size + ", points = " + size);
            rig.tidy(size < 300 ? "topic, vote" : "topic");
        }

        private Way way(String name, Stack stack, BiConsumer<Long, Long> vote) {
            int each = VOTES / topics;
            return new Way(
                    name,
                    () -> IntStream.range(0, threads)
                            .mapToObj(thread -> CompletableFuture.runAsync(
                                    () -> LongStream.iterate(thread, i -> i < VOTES, i -> i + threads)
                                            .forEach(i -> stack.commit(
                                                    () -> vote.accept((long) topics * size + 1 + i, 1 + i % topics))),
                                    work -> new Thread(work).start()))
                            .toList()
                            .forEach(CompletableFuture::join),
                    () -> rig.expect(
                            topics, "topic where n = " + (size + each) + " and points = " + (size + 2 * each)));
        }
    }

    private static void persist(Stack stack, long id, long topic) {
        Vote vote = new Vote();
        vote.id = id;
        vote.points = 2;
        vote.topic = stack.em.getReference(Topic.class, topic);
        stack.em.persist(vote);
    }
}

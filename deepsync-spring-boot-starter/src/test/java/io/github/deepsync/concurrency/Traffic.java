package io.github.deepsync.concurrency;

import static io.github.deepsync.support.Identified.with;

import io.github.deepsync.concurrency.Office.Member;
import io.github.deepsync.concurrency.Office.Owner;
import io.github.deepsync.concurrency.Office.Site;
import io.github.deepsync.concurrency.Office.Subtask;
import io.github.deepsync.concurrency.Office.Task;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Server;
import java.time.Instant;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Random transactions on a few rows, from several threads. Each flushes once. */
class Traffic extends Contended {
    static final int ROWS = 24;

    /** The second JVM of a test. Takes the server, the URL and the number of transactions. */
    public static void main(String[] arguments) {
        try (App joined = App.join(Server.valueOf(arguments[0]), arguments[1], Office.class)) {
            Traffic traffic = new Traffic();
            traffic.connect(joined);
            System.out.println("ready");
            traffic.run(4, 4, Integer.parseInt(arguments[2]));
        }
    }

    /** Runs transactions on threads that are numbered from {@code first} on. */
    void run(int first, int threads, int total) {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            IntStream.range(first, first + threads)
                    .mapToObj(thread -> CompletableFuture.runAsync(
                            () -> {
                                Random random = new Random(thread);
                                for (int i = 0; i < total / threads; i++) {
                                    Runnable work = pick(random, 1000 + thread * total + i);
                                    retrying(() -> translating(work));
                                }
                            },
                            pool))
                    .toList()
                    .forEach(CompletableFuture::join);
        } finally {
            pool.shutdownNow();
        }
    }

    private Runnable pick(Random random, int freshId) {
        int one = 1 + random.nextInt(ROWS);
        int other = 1 + random.nextInt(ROWS);
        int subtask = 1 + random.nextInt(2 * ROWS);
        boolean flag = random.nextBoolean();
        return switch (random.nextInt(11)) {
            case 0 -> () -> find(Subtask.class, subtask).done = flag;
            case 1 -> () -> Stream.of(one, other).forEach(id -> find(Subtask.class, id).done = flag);
            case 2 -> () -> find(Subtask.class, subtask).task = em.getReference(Task.class, one);
            case 3 -> () -> find(Subtask.class, subtask).deletedAt = flag ? Instant.now() : null;
            case 4 ->
                () -> em.persist(with(
                        Office.subtask(freshId, em.getReference(Task.class, one)),
                        freshId,
                        added -> added.done = true));
            case 5 -> () -> find(Site.class, one).active = flag;
            case 6 -> () -> Stream.of(one, other).forEach(id -> find(Site.class, id).active = flag);
            case 7 -> () -> em.persist(Office.post(em.getReference(Member.class, one)));
            case 8 -> () -> deepSync.delete(Owner.class, one);
            case 9 -> () -> deepSync.restore(Owner.class, one);
            default -> () -> em.persist(Office.follow(freshId, em, one, other));
        };
    }
}

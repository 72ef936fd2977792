package io.github.deepsync.benchmark;

import io.github.deepsync.benchmark.Everyday.Forum;
import io.github.deepsync.benchmark.Everyday.Memo;
import io.github.deepsync.benchmark.Everyday.Restricted;
import java.time.Instant;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hibernate.Session;

/** Soft deletes that lower counts, and what hiding and purging the deleted rows cost. */
final class DeleteWorkloads {
    static final String MARK = "deleted_at = current_timestamp, by_cascade = true";
    private static final int READS = 500;

    private final Rig rig;

    DeleteWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        return List.of(
                counted(),
                millions(),
                reading(
                        "hidden-query",
                        "@SQLRestriction",
                        id -> query(rig.plain, "Restricted", id),
                        id -> query(rig.synced, "Memo", id)),
                reading(
                        "hidden-find",
                        "@SQLRestriction",
                        id -> rig.plain.em.find(Restricted.class, id),
                        id -> rig.synced.em.find(Memo.class, id)),
                reading(
                        "hidden-unrelated",
                        "no DeepSync",
                        id -> query(rig.plain, "Jar", id),
                        id -> query(rig.synced, "Jar", id)),
                purge());
    }

    private Workload counted() {
        Runnable byHand = () -> rig.plain.commit(() -> {
            rig.plain.sql("update forum set deleted_at = current_timestamp where id = 1");
            rig.plain.sql("update reply set " + MARK + " where forum_id = 1 and deleted_at is null");
            rig.plain.sql(
                    "update poster set n = (select count(*) from reply where poster_id = poster.id and deleted_at is null)");
        });
        return new Workload(
                "delete-counted",
                3,
                11,
                () -> fillReplies(25_000),
                List.of(
                        new Way("three UPDATEs", byHand, this::expectNoReplies),
                        new Way("DeepSync", this::deleteForum, this::expectNoReplies)));
    }

    private Workload millions() {
        return new Workload(
                "delete-millions",
                0,
                1,
                () -> {},
                Stream.of(500_000, 2_000_000)
                        .map(rows -> new Way(
                                "DeepSync, " + rows + " rows",
                                () -> fillReplies(rows),
                                this::deleteForum,
                                this::expectNoReplies))
                        .toList());
    }

    private Workload reading(String name, String yardstick, LongConsumer plain, LongConsumer synced) {
        Runnable fill = () -> Stream.of("memo", "restricted", "jar")
                .filter(table -> rig.count(table) != READS)
                .forEach(table -> rig.fill(table, "insert into " + table + " (id) select n from " + rig.series(READS)));
        return new Workload(
                name, 30, 31, fill, List.of(reads(yardstick, rig.plain, plain), reads("DeepSync", rig.synced, synced)));
    }

    private Way reads(String name, Stack stack, LongConsumer read) {
        int[] found = {0};
        return new Way(
                name,
                () -> stack.commit(() -> {
                    found[0] = 0;
                    LongStream.rangeClosed(1, READS).forEach(id -> {
                        read.accept(id);
                        found[0] +=
                                stack.em.unwrap(Session.class).getStatistics().getEntityCount();
                        stack.em.clear();
                    });
                }),
                () -> rig.expect(READS, found[0], "rows read"));
    }

    private Workload purge() {
        return new Workload(
                "purge-million",
                0,
                1,
                () -> rig.fill(
                        "memo",
                        "insert into memo (id, deleted_at) select n, timestamp '2020-01-01 00:00:00' from "
                                + rig.series(1_000_000)),
                List.of(new Way(
                        "DeepSync",
                        () -> rig.synced.deepSync.purgeDeletedBefore(Memo.class, Instant.now()),
                        () -> rig.expect(0, "memo"))));
    }

    private static void query(Stack stack, String entity, long id) {
        stack.em
                .createQuery("from " + entity + " where id = :id", Object.class)
                .setParameter("id", id)
                .getSingleResult();
    }

    private void deleteForum() {
        rig.synced.deepSync.delete(Forum.class, 1L);
    }

    private void expectNoReplies() {
        rig.expect(0, "reply where deleted_at is null");
        rig.expect(100, "poster where n = 0");
    }

    private void fillReplies(int rows) {
        rig.fill(
                "forum, poster, reply",
                "insert into forum (id, by_cascade) values (1, false)",
                "insert into poster (id, n) select n, " + rows / 100 + " from " + rig.series(100),
                "insert into reply (id, by_cascade, forum_id, poster_id) select n, false, 1, 1 + mod(n, 100) from "
                        + rig.series(rows));
    }
}

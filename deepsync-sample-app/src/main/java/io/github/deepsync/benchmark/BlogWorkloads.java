package io.github.deepsync.benchmark;

import io.github.deepsync.benchmark.Entities.Member;
import io.github.deepsync.benchmark.Entities.Post;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Two sites. Site 1 has all the members, and every tenth is also on site 2. Each member has the same number of posts. */
final class BlogWorkloads {

    private static final int MEMBERS = 1000;
    private static final int POSTS = 100;

    private final Rig rig;

    BlogWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        return List.of(
                cascade(BlogChange.VALUE),
                cascade(BlogChange.DELETE),
                cascade(BlogChange.RESTORE),
                callback(),
                tenfold(),
                tenfoldWithCallback(),
                manySources(),
                manyIds(),
                unsyncedWrite(),
                verify());
    }

    private Workload cascade(BlogChange change) {
        Runnable check = () -> check(change, MEMBERS, POSTS);
        return new Workload(
                "blog-" + change.name().toLowerCase(Locale.ROOT),
                1,
                7,
                () -> fill(MEMBERS, POSTS, change == BlogChange.RESTORE),
                List.of(
                        new Way("hand-written SQL", () -> BlogWays.sql(rig.plain, change), check),
                        new Way("DeepSync", () -> BlogWays.changeSite(rig.synced, change), check),
                        new Way(
                                "row triggers",
                                () -> BlogWays.createTriggers(rig.plain, change),
                                () -> BlogWays.changeSite(rig.plain, change),
                                () -> {
                                    BlogWays.dropTriggers(rig.plain);
                                    check.run();
                                }),
                        new Way("tuned loop", () -> BlogWays.loop(rig.plain, change), check)));
    }

    private Workload callback() {
        Runnable check = () -> checkValue(MEMBERS, true);
        return new Workload(
                "blog-callback",
                1,
                7,
                () -> fill(MEMBERS, POSTS, false),
                List.of(
                        new Way("tuned loop", () -> BlogWays.loop(rig.plainWithCallback, BlogChange.VALUE), check),
                        new Way(
                                "DeepSync",
                                () -> BlogWays.changeSite(rig.syncedWithCallback, BlogChange.VALUE),
                                check)));
    }

    /** The server's checkpoints hit some of these long runs and not others, so hand-written SQL runs beside them. */
    private Workload tenfold() {
        Runnable deepSync = () -> BlogWays.changeSite(rig.synced, BlogChange.VALUE);
        return new Workload(
                "tenfold-plain",
                0,
                7,
                () -> {},
                List.of(
                        sized("DeepSync", MEMBERS, deepSync, false),
                        sized("DeepSync", 10 * MEMBERS, deepSync, false),
                        sized(
                                "hand-written SQL",
                                10 * MEMBERS,
                                () -> BlogWays.sql(rig.plain, BlogChange.VALUE),
                                false)));
    }

    private Workload tenfoldWithCallback() {
        Runnable deepSync = () -> BlogWays.changeSite(rig.syncedWithCallback, BlogChange.VALUE);
        return new Workload(
                "tenfold-callback",
                0,
                3,
                () -> {},
                List.of(sized("DeepSync", MEMBERS, deepSync, true), sized("DeepSync", 10 * MEMBERS, deepSync, true)));
    }

    private Way sized(String name, int members, Runnable work, boolean callback) {
        return new Way(
                name + ", " + (long) members * POSTS + " posts",
                () -> fill(members, POSTS, false),
                work,
                () -> checkValue(members, callback));
    }

    private Workload manySources() {
        return new Workload(
                "many-sources",
                1,
                5,
                () -> {},
                Stream.of(1000, 10_000)
                        .map(members -> new Way(
                                "DeepSync, " + members + " in one flush",
                                () -> fill(members, 1, false),
                                () -> rig.synced.commit(() -> rig.synced
                                        .em
                                        .createQuery("from Member", Member.class)
                                        .getResultList()
                                        .forEach(member -> member.active = false)),
                                () -> rig.expect(members, "post where not active")))
                        .toList());
    }

    private Workload manyIds() {
        return new Workload(
                "many-ids",
                1,
                3,
                () -> {},
                Stream.of(7000, 70_000)
                        .map(members -> new Way(
                                "DeepSync, " + members + " in one step",
                                () -> fill(members, 1, false),
                                () -> BlogWays.changeSite(rig.synced, BlogChange.VALUE),
                                () -> check(BlogChange.VALUE, members, 1)))
                        .toList());
    }

    /** Short runs and many of them, since the difference to find is small. */
    private Workload unsyncedWrite() {
        int rows = 200;
        BiFunction<String, Stack, Way> way = (name, stack) -> new Way(
                name,
                () -> LongStream.rangeClosed(1, rows)
                        .forEach(id -> stack.commit(() -> stack.em.find(Post.class, id).title = "Edited")),
                () -> rig.expect(rows, "post where title = 'Edited'"));
        return new Workload(
                "unsynced-write",
                50,
                151,
                () -> fill(rows, 1, false),
                List.of(way.apply("no DeepSync", rig.plain), way.apply("DeepSync", rig.synced)));
    }

    private Workload verify() {
        AtomicLong found = new AtomicLong();
        AtomicBoolean filled = new AtomicBoolean();
        Runnable check = () -> rig.expect(100, found.getAndSet(0), "posts that differ");
        Runnable fillOnce = () -> {
            if (!filled.getAndSet(true)) {
                // A check covers all tables, and other workloads have left their rows.
                rig.fill("product, diamond, category, task, relay, topic, brand, forum, poster, memo, node, shelf");
                fill(10 * MEMBERS, POSTS, false);
                rig.plain.sql("update post set active = false where id % 10000 = 0");
            }
        };
        return new Workload(
                "verify-million",
                1,
                7,
                fillOnce,
                List.of(
                        new Way(
                                "hand-written query",
                                () -> {
                                    rig.statements.incrementAndGet();
                                    found.set(rig.plain
                                            .jdbc
                                            .queryForList(
                                                    "select p.id from post p join member m on m.id = p.member_id where p.deleted_at is null and (p.active <> m.active or m.deleted_at is not null)",
                                                    Long.class)
                                            .size());
                                },
                                check),
                        new Way(
                                "DeepSync",
                                () -> found.set(rig.synced.deepSync.verify().differences(Post.class)),
                                check)));
    }

    private void fill(int members, int posts, boolean deleted) {
        String columns = " (id, version, active, deleted_at, by_cascade";
        String state = deleted
                ? "case when %1$s then 1 else 0 end, true, case when %1$s then now() end, %1$s"
                : "0, true, null, false";
        rig.fill(
                "site, member, member_sites, post",
                "insert into site" + columns + ") values (1, 0, true, " + (deleted ? "now()" : "null")
                        + ", false), (2, 0, true, null, false)",
                "insert into member" + columns + ") select n, " + state.formatted("n % 10 > 0")
                        + " from generate_series(1, " + members + ") n",
                "insert into member_sites (member_id, sites_id) select id, 1 from member union all select id, 2 from member where id % 10 = 0",
                "insert into post" + columns + ", member_id) select (id - 1) * " + posts
                        + " + n, version, active, deleted_at, by_cascade, id from member, generate_series(1, " + posts
                        + ") n order by 1");
    }

    private void check(BlogChange change, int members, int posts) {
        long changed = members - members / 10L;
        rig.expect(changed, "member where " + change.result);
        rig.expect(changed * posts, "post where " + change.result);
        rig.expect(0, "post where member_id % 10 = 0 and version > 0");
    }

    private void checkValue(int members, boolean callback) {
        check(BlogChange.VALUE, members, POSTS);
        rig.expect(callback ? (long) (members - members / 10) * POSTS : 0, Post.CALLBACKS.getAndSet(0), "callbacks");
    }
}

package io.github.deepsync.benchmark;

import java.util.List;
import java.util.stream.IntStream;

/** Bulk statements under {@code deepsync.unseen-writes=cascade}. */
final class BulkWorkloads {
    private static final String RAISE = "update Brand set tier = 2 where tier = 1";

    private final Rig rig;

    BulkWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        return List.of(
                raise("bulk-update", 10_000, 100_000, 3, 11),
                raise("bulk-millions", 2_000_000, 2_000_000, 0, 1),
                unfollowed());
    }

    private Workload raise(String name, int brands, int offers, int warmUps, int rounds) {
        Runnable byHand = () -> rig.plain.commit(() -> {
            rig.plain.sql(
                    rig.isPostgres()
                            ? "update offer set tier = 2 from brand b where b.id = offer.brand_id and b.tier = 1"
                            : "update offer join brand b on b.id = offer.brand_id set offer.tier = 2 where b.tier = 1");
            run(rig.plain, RAISE);
        });
        Runnable check = () -> {
            rig.expect(brands, "brand where tier = 2");
            rig.expect(offers, "offer where tier = 2");
        };
        return new Workload(
                name,
                warmUps,
                rounds,
                () -> fill(brands, offers),
                List.of(
                        new Way("two UPDATEs", byHand, check),
                        new Way(
                                "DeepSync",
                                () -> rig.cascadingBulk.commit(() -> run(rig.cascadingBulk, RAISE)),
                                check)));
    }

    private Workload unfollowed() {
        return new Workload(
                "bulk-unfollowed",
                20,
                31,
                () -> fill(200, 200),
                List.of(noting("the default, warn", rig.synced), noting("cascade", rig.cascadingBulk)));
    }

    private Way noting(String name, Stack stack) {
        return new Way(
                name,
                () -> stack.commit(() -> IntStream.rangeClosed(1, 200).forEach(id -> stack.em
                        .createQuery("update Brand set note = 'seen' where id = :id")
                        .setParameter("id", (long) id)
                        .executeUpdate())),
                () -> rig.expect(200, "brand where note = 'seen'"));
    }

    private static void run(Stack stack, String statement) {
        stack.em.createQuery(statement).executeUpdate();
    }

    private void fill(int brands, int offers) {
        rig.fill(
                "brand, offer",
                "insert into brand (id, active, tier) select n, false, 1 from " + rig.series(brands),
                "insert into offer (id, active, tier, brand_id) select n, false, 1, 1 + floor((n - 1) / "
                        + offers / brands + ") from " + rig.series(offers));
    }
}

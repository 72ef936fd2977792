package io.github.deepsync.benchmark;

import io.github.deepsync.benchmark.Everyday.Brand;
import io.github.deepsync.benchmark.Everyday.Offer;
import java.util.List;
import org.hibernate.Session;

/** Values that a brand passes to its offers, and edits that pass nothing on. */
final class OfferWorkloads {
    private static final int OFFERS = 50_000;
    private static final int EDITED = 5_000;

    private final Rig rig;

    OfferWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        return List.of(threeProperties(), watched(), unsyncedEdit());
    }

    private Workload threeProperties() {
        Runnable check = () -> rig.expect(OFFERS, "offer where active and tier = 2 and region = 'north'");
        return new Workload(
                "three-properties",
                5,
                11,
                () -> fill(OFFERS),
                List.of(
                        new Way(
                                "one UPDATE",
                                () -> rig.plain.commit(() -> {
                                    changeThree(rig.plain);
                                    rig.plain.sql(
                                            "update offer set active = true, tier = 2, region = 'north' where brand_id = 1");
                                }),
                                check),
                        new Way("DeepSync", () -> rig.synced.commit(() -> changeThree(rig.synced)), check),
                        new Way(
                                "DeepSync, with a listener",
                                () -> rig.listening.commit(() -> changeThree(rig.listening)),
                                check)));
    }

    private Workload watched() {
        Runnable check = () -> rig.expect(OFFERS, "offer where tier = 2");
        return new Workload(
                "one-loaded",
                5,
                11,
                () -> fill(OFFERS),
                List.of(
                        new Way(
                                "one UPDATE",
                                () -> rig.plain.commit(() -> {
                                    changeOne(rig.plain);
                                    rig.plain.sql("update offer set tier = 2 where brand_id = 1");
                                }),
                                check),
                        new Way("DeepSync", () -> rig.synced.commit(() -> changeOne(rig.synced)), check),
                        new Way(
                                "DeepSync, with a listener",
                                () -> rig.listening.commit(() -> changeOne(rig.listening)),
                                check)));
    }

    private Workload unsyncedEdit() {
        return new Workload(
                "unsynced-edit",
                30,
                21,
                () -> fill(EDITED),
                List.of(editing("no DeepSync", rig.plain), editing("DeepSync", rig.synced)));
    }

    private Way editing(String name, Stack stack) {
        return new Way(
                name,
                () -> stack.commit(() -> {
                    stack.em.unwrap(Session.class).setJdbcBatchSize(50);
                    stack.em
                            .createQuery("from Offer", Offer.class)
                            .getResultList()
                            .forEach(offer -> offer.note = "seen");
                }),
                () -> rig.expect(EDITED, "offer where note = 'seen'"));
    }

    private static void changeThree(Stack stack) {
        Brand brand = stack.em.find(Brand.class, 1L);
        brand.active = true;
        brand.tier = 2;
        brand.region = "north";
    }

    private static void changeOne(Stack stack) {
        stack.em.find(Brand.class, 1L).tier = 2;
        stack.em.find(Offer.class, 1L);
    }

    private void fill(int offers) {
        rig.fill(
                "brand, offer",
                "insert into brand (id, active, tier) values (1, false, 1)",
                "insert into offer (id, active, tier, brand_id) select n, false, 1, 1 from " + rig.series(offers));
    }
}

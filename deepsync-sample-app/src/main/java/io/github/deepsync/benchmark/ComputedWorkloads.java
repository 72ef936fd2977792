package io.github.deepsync.benchmark;

import java.math.BigDecimal;
import java.util.List;

/** Computed values that follow a price, and a name down a tree. */
final class ComputedWorkloads {
    private static final int CHARGES = 100_000;
    private static final int BILLS = 10_000;
    private static final int AISLES = 50_000;

    private final Rig rig;

    ComputedWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        return List.of(price(), rename());
    }

    private Workload price() {
        String totals =
                "select c.bill_id, sum(c.amount) total from charge c where c.bill_id in (select bill_id from charge where ware_id = 1) group by c.bill_id";
        Runnable byHand = () -> rig.plain.commit(() -> {
            reprice(rig.plain);
            rig.plain.sql("update charge set amount = quantity * 3 where ware_id = 1");
            rig.plain.sql(
                    rig.isPostgres()
                            ? "update bill set total = t.total from (" + totals + ") t where t.bill_id = bill.id"
                            : "update bill join (" + totals + ") t on t.bill_id = bill.id set bill.total = t.total");
        });
        Runnable check = () -> {
            rig.expect(CHARGES, "charge where amount = 3 * quantity");
            rig.expect(BILLS, "bill where total = 165");
        };
        Runnable fill = () -> rig.fill(
                "ware, bill, charge",
                "insert into ware (id, price) values (1, 2)",
                "insert into bill (id, total) select n, 110 from " + rig.series(BILLS),
                "insert into charge (id, quantity, amount, ware_id, bill_id) select n, 1 + n % 10, 2 + 2 * (n % 10), 1, floor((n + 9) / 10) from "
                        + rig.series(CHARGES));
        return new Workload(
                "computed-price",
                2,
                7,
                fill,
                List.of(
                        new Way("two UPDATEs", byHand, check),
                        new Way("DeepSync", () -> rig.synced.commit(() -> reprice(rig.synced)), check)));
    }

    private Workload rename() {
        String below = "with recursive below (id, path) as (select id, "
                + (rig.isPostgres() ? "concat('/', name)" : "cast(concat('/', name) as char(255))")
                + " from aisle where id = 1 union all select c.id, concat(below.path, '/', c.name) from aisle c join below on c.parent_id = below.id) select id, path from below";
        String update = rig.isPostgres()
                ? "update aisle set path = b.path from (" + below + ") b where b.id = aisle.id"
                : "update aisle join (" + below + ") b on b.id = aisle.id set aisle.path = b.path";
        Runnable fill = () -> rig.fill(
                "aisle",
                "insert into aisle (id, name, parent_id) select n, concat('n', n), case when n > 1 then floor((n + 8) / 10) end from "
                        + rig.series(AISLES) + " order by n",
                update);
        Runnable check = () -> {
            rig.expect(AISLES, "aisle where path like '/new%'");
            rig.expect(
                    AISLES - 1,
                    "aisle c join aisle p on p.id = c.parent_id where c.path = concat(p.path, '/', c.name)");
        };
        Runnable byHand = () -> rig.plain.commit(() -> {
            rename(rig.plain);
            rig.plain.sql(update);
        });
        return new Workload(
                "computed-paths",
                2,
                7,
                fill,
                List.of(
                        new Way("one recursive UPDATE", byHand, check),
                        new Way("DeepSync", () -> rig.synced.commit(() -> rename(rig.synced)), check)));
    }

    private static void reprice(Stack stack) {
        stack.em.find(Everyday.Ware.class, 1L).price = BigDecimal.valueOf(3);
        stack.em.flush();
    }

    private static void rename(Stack stack) {
        stack.em.find(Everyday.Aisle.class, 1L).name = "new";
        stack.em.flush();
    }
}

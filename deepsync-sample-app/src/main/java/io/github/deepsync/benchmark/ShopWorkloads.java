package io.github.deepsync.benchmark;

import io.github.deepsync.benchmark.Entities.Category;
import io.github.deepsync.benchmark.Entities.Diamond;
import io.github.deepsync.benchmark.Entities.Item;
import java.math.BigDecimal;
import java.util.List;

/** Roll-ups, and entities that no cascade concerns. */
final class ShopWorkloads {

    private static final int PRODUCTS = 100_000;
    private static final int CATEGORIES = 100;
    private static final int ITEMS = 10_000;

    private final Rig rig;

    ShopWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        return List.of(price(), inserts(), orphans(4_000), orphans(16_000));
    }

    /** Every product has diamond 1 and one of a hundred others, and a base price of its own. */
    private Workload price() {
        Runnable fill = () -> rig.fill(
                "diamond, product, product_diamonds",
                "insert into diamond (id, price) select n, 20 from generate_series(1, 101) n",
                "insert into product (id, base_price, total_price) select n, n, n + 40 from generate_series(1, "
                        + PRODUCTS + ") n",
                "insert into product_diamonds (product_id, diamonds_id) select id, 1 from product union all select id, 2 + id % 100 from product");
        Runnable check = () -> rig.expect(PRODUCTS, "product where total_price = base_price + 60");
        return new Workload(
                "diamond-price",
                1,
                7,
                fill,
                List.of(
                        new Way(
                                "hand-written SQL",
                                () -> rig.plain.commit(() -> {
                                    reprice(rig.plain);
                                    rig.plain.em.flush();
                                    rig.plain.sql("""
                            update product p set total_price = p.base_price + a.total
                            from (select l.product_id, sum(d.price) total
                                  from product_diamonds l join diamond d on d.id = l.diamonds_id
                                  where l.product_id in (select product_id from product_diamonds where diamonds_id = 1)
                                  group by l.product_id) a
                            where p.id = a.product_id""");
                                }),
                                check),
                        new Way("DeepSync", () -> rig.synced.commit(() -> reprice(rig.synced)), check)));
    }

    private Workload inserts() {
        Runnable fill = () -> rig.fill(
                "category, item",
                "insert into category (id, size) select n, 0 from generate_series(1, " + CATEGORIES + ") n");
        return new Workload(
                "counted-inserts",
                20,
                31,
                fill,
                List.of(
                        new Way("no roll-up", () -> insert(rig.plain), () -> rig.expect(ITEMS, "item")),
                        new Way(
                                "DeepSync",
                                () -> insert(rig.synced),
                                () -> rig.expect(CATEGORIES, "category where size = " + ITEMS / CATEGORIES))));
    }

    private Workload orphans(int beans) {
        Runnable fill = () -> rig.fill(
                "jar, bean",
                "insert into jar (id) values (1)",
                "insert into bean (id, jar_id) select n, 1 from generate_series(1, " + beans + ") n");
        Runnable check = () -> rig.expect(0, "bean");
        return new Workload(
                "orphans-" + beans,
                3,
                11,
                fill,
                List.of(
                        new Way("no DeepSync", () -> emptyJar(rig.plain), check),
                        new Way("DeepSync", () -> emptyJar(rig.synced), check)));
    }

    private static void emptyJar(Stack stack) {
        stack.commit(() -> stack.em.find(Entities.Jar.class, 1L).beans.clear());
    }

    private static void reprice(Stack stack) {
        stack.em.find(Diamond.class, 1L).price = new BigDecimal(40);
    }

    private static void insert(Stack stack) {
        stack.commit(() -> {
            for (long id = 0; id < ITEMS; id++) {
                Item item = new Item();
                item.id = id;
                item.category = stack.em.getReference(Category.class, 1 + id % CATEGORIES);
                stack.em.persist(item);
            }
        });
    }
}

package io.github.deepsync.benchmark;

import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;

/** Small transactions that move a total: over a join table, up a tree, and through two types. */
final class TotalWorkloads {
    private static final int EACH = Transactions.PER_ROUND;

    private static final int LEVELS = 5;

    private static final int BUYERS = 100;

    private static final int ARTICLES = 5;

    private final Rig rig;

    TotalWorkloads(Rig rig) {
        this.rig = rig;
    }

    List<Workload> all() {
        return List.of(
                likes("likes", 100_000),
                likes("likes-tenfold", 1_000_000),
                stock("stock", 5),
                stock("stock-tenfold", 9),
                orders("orders", 20),
                orders("orders-tenfold", 200));
    }

    /** The readers with the lowest ids are yet to like the one recipe. */
    private Workload likes(String name, int likes) {
        Runnable reset = () -> {
            if (rig.count("reader where id = (select max(id) from reader) and id = " + (likes + EACH)) == 0) {
                rig.fill(
                        "recipe, reader, liking",
                        "insert into recipe (id, likes) values (1, 0)",
                        "insert into reader (id) select n from " + rig.series(likes + EACH),
                        "insert into liking (reader_id, recipe_id) select id, 1 from reader where id > " + EACH);
            }
            rig.plain.jdbc.update("delete from liking where reader_id <= " + EACH);
            rig.plain.jdbc.update("update recipe set likes = " + likes);
            rig.tidy("recipe");
        };
        return new Transactions(rig, name, reset, () -> rig.expect(1, "recipe where likes = " + (likes + EACH)))
                .of(
                        "the link and an increment",
                        reader -> {
                            like(rig.plain, reader);
                            rig.plain.sql("update recipe set likes = likes + 1 where id = ?", 1L);
                        },
                        reader -> like(rig.synced, reader));
    }

    /** Bins are numbered level by level, and each has a stock of 1. */
    private Workload stock(String name, int children) {
        LongUnaryOperator parent = id -> (id + children - 2) / children;
        long bins = LongStream.iterate(1, size -> size * children + 1)
                .skip(LEVELS - 1)
                .findFirst()
                .orElseThrow();
        Runnable reset = () -> {
            StringBuilder total = new StringBuilder("case");
            for (long last = 1, size = bins; size > 0; last = last * children + 1, size = (size - 1) / children) {
                total.append(" when id <= ").append(last).append(" then ").append(size);
            }
            if (rig.count("bin") != bins) {
                rig.fill(
                        "bin",
                        "insert into bin (id, stock, total, parent_id) select n, 1, 0, nullif(floor((n + "
                                + (children - 2) + ") / " + children + "), 0) from " + rig.series((int) bins));
            }
            rig.plain.jdbc.update(
                    "update bin set stock = 1, total = " + total + " end where total <> " + total + " end");
            rig.tidy("bin");
        };
        return new Transactions(rig, name, reset, () -> rig.expect(1, "bin where id = 1 and total = " + (bins + EACH)))
                .of(
                        "five increments",
                        n -> {
                            long leaf = bins - 3 * (n - 1);
                            rig.plain.em.find(Small.Bin.class, leaf).stock++;
                            rig.plain.em.flush();
                            LongStream.iterate(leaf, id -> id > 0, parent)
                                    .forEach(id -> rig.plain.sql("update bin set total = total + 1 where id = ?", id));
                        },
                        n -> rig.synced.em.find(Small.Bin.class, bins - 3 * (n - 1)).stock++);
    }

    private Workload orders(String name, int perBuyer) {
        int stored = BUYERS * perBuyer;
        Runnable reset = () -> {
            rig.plain.jdbc.update("delete from article where purchase_id > " + stored);
            rig.plain.jdbc.update("delete from purchase where id > " + stored);
            if (rig.count("purchase") != stored) {
                rig.fill(
                        "buyer, purchase, article",
                        "insert into buyer (id, spent) select n, 0 from " + rig.series(BUYERS),
                        "insert into purchase (id, total, buyer_id) select n, 1, 1 + mod(n, " + BUYERS + ") from "
                                + rig.series(stored),
                        "insert into article (id, price, purchase_id) select id, 1, id from purchase");
            }
            rig.plain.jdbc.update("update buyer set spent = " + perBuyer);
            rig.tidy("buyer, purchase, article");
        };
        return new Transactions(
                        rig,
                        name,
                        reset,
                        () -> rig.expect(BUYERS, "buyer where spent = " + (perBuyer + ARTICLES * EACH / BUYERS)))
                .of(
                        "the inserts and one increment",
                        n -> {
                            rig.plain.sql("update buyer set spent = spent + ? where id = ?", ARTICLES, 1 + n % BUYERS);
                            order(rig.plain, stored + n, 1 + n % BUYERS, ARTICLES);
                        },
                        n -> order(rig.synced, stored + n, 1 + n % BUYERS, 0));
    }

    private static void like(Stack stack, long reader) {
        stack.em.find(Small.Reader.class, reader).liked.add(stack.em.getReference(Small.Recipe.class, 1L));
    }

    private static void order(Stack stack, long id, long buyer, long total) {
        Small.Purchase purchase = new Small.Purchase();
        purchase.id = id;
        purchase.total = total;
        purchase.buyer = stack.em.getReference(Small.Buyer.class, buyer);
        stack.em.persist(purchase);
        for (int i = 0; i < ARTICLES; i++) {
            Small.Article article = new Small.Article();
            article.id = id * ARTICLES + i;
            article.price = 1;
            article.purchase = purchase;
            stack.em.persist(article);
        }
    }
}

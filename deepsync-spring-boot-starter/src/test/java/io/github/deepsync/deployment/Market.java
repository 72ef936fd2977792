package io.github.deepsync.deployment;

import static io.github.deepsync.support.Identified.with;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Shops with items and reviews, and tasks that their subtasks complete. */
class Market {
    @Entity(name = "Shop")
    static class Shop extends Trashable {
        String name;

        @Syncable
        boolean active = true;

        @Syncable
        @Column(precision = 12, scale = 4)
        BigDecimal fee;

        @Rollup(function = Aggregate.COUNT, of = "reviews")
        int reviewCount;

        @OneToMany(mappedBy = "shop")
        List<Review> reviews = new ArrayList<>();
    }

    /** A middle level, whose rows are locked and read. */
    @Entity(name = "Item")
    static class Item extends Trashable {
        @Syncable
        boolean active = true;

        @Syncable
        @Column(precision = 12, scale = 4)
        BigDecimal fee;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Shop shop;
    }

    /** A last level, whose rows are written unread. */
    @Entity(name = "Offer")
    static class Offer extends Trashable {
        @Syncable
        boolean active = true;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Item item;
    }

    @Entity(name = "Review")
    static class Review extends Identified {
        @ManyToOne(fetch = FetchType.LAZY)
        Shop shop;
    }

    @Entity(name = "Task")
    static class Task extends Identified {
        String caption;

        @Syncable(rule = Agreement.ALL)
        boolean complete;
    }

    @Entity(name = "Subtask")
    static class Subtask extends Identified {
        @Syncable
        boolean complete;

        @SyncTo(onDelete = DeleteRule.IGNORE)
        @ManyToOne(fetch = FetchType.LAZY)
        Task task;
    }

    /** Shop 1 has the items 1 and 2, with one offer each. Shop 2 has nothing. Task 1 has the subtasks 1 and 2. */
    static Object[] rows() {
        Shop shop = with(new Shop(), 1);
        Task task = with(new Task(), 1);
        List<Object> rows = new ArrayList<>(List.of(shop, with(new Shop(), 2), task));
        IntStream.of(1, 2).forEach(id -> {
            Item item = with(new Item(), id, each -> each.shop = shop);
            rows.add(item);
            rows.add(with(new Offer(), id, offer -> offer.item = item));
            rows.add(with(new Subtask(), id, subtask -> subtask.task = task));
        });
        return rows.toArray();
    }

    static void review(EntityManager em, int id, int shop) {
        em.persist(with(new Review(), id, review -> review.shop = em.getReference(Shop.class, shop)));
    }
}

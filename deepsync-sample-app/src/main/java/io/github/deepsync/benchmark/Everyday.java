package io.github.deepsync.benchmark;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Computed;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.annotations.SQLRestriction;
import org.jspecify.annotations.Nullable;

/** The entities of the everyday workloads. None has a version, and every foreign key has an index. */
@SuppressWarnings("NullAway.Init")
final class Everyday {
    private Everyday() {}

    @MappedSuperclass
    abstract static class Row {
        @Id
        long id;
    }

    @MappedSuperclass
    abstract static class Marked extends Row {
        @SoftDeleteMarker
        @Nullable
        Instant deletedAt;

        @DeletedByCascade
        boolean byCascade;
    }

    @Entity(name = "Topic")
    static class Topic extends Row {
        @Rollup(function = Aggregate.COUNT, of = "votes")
        int n;

        @Rollup(function = Aggregate.SUM, of = "votes.points")
        long points;

        @OneToMany(mappedBy = "topic")
        List<Vote> votes = new ArrayList<>();
    }

    @Entity(name = "Vote")
    @Table(indexes = @Index(columnList = "topic_id"))
    static class Vote extends Row {
        int points;

        @ManyToOne(fetch = FetchType.LAZY)
        Topic topic;
    }

    @MappedSuperclass
    abstract static class Branded extends Row {
        @Syncable
        boolean active;

        @Syncable
        int tier;

        @Syncable
        @Nullable
        String region;

        @Nullable
        String note;
    }

    @Entity(name = "Brand")
    static class Brand extends Branded {}

    @Entity(name = "Offer")
    @Table(indexes = @Index(columnList = "brand_id"))
    static class Offer extends Branded {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Brand brand;
    }

    @Entity(name = "Forum")
    static class Forum extends Marked {}

    @Entity(name = "Poster")
    static class Poster extends Row {
        @Rollup(function = Aggregate.COUNT, of = "replies")
        int n;

        @OneToMany(mappedBy = "poster")
        List<Reply> replies = new ArrayList<>();
    }

    @Entity(name = "Reply")
    @Table(indexes = {@Index(columnList = "forum_id"), @Index(columnList = "poster_id")})
    static class Reply extends Marked {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Forum forum;

        @ManyToOne(fetch = FetchType.LAZY)
        Poster poster;
    }

    @MappedSuperclass
    abstract static class Tiered extends Marked {
        @Syncable
        int tier;
    }

    @Entity(name = "Shelf")
    static class Shelf extends Tiered {}

    @Entity(name = "Box")
    @Table(indexes = @Index(columnList = "shelf_id"))
    static class Box extends Tiered {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Shelf shelf;
    }

    @Entity(name = "Sheet")
    @Table(indexes = @Index(columnList = "box_id"))
    static class Sheet extends Tiered {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Box box;
    }

    @Entity(name = "Node")
    @Table(indexes = @Index(columnList = "parent_id"))
    static class Node extends Tiered {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        @Nullable
        Node parent;
    }

    @Entity(name = "Ware")
    static class Ware extends Row {
        BigDecimal price;
    }

    @Entity(name = "Bill")
    static class Bill extends Row {
        @Rollup(function = Aggregate.SUM, of = "charges.amount")
        BigDecimal total;

        @OneToMany(mappedBy = "bill")
        List<Charge> charges = new ArrayList<>();
    }

    @Entity(name = "Charge")
    @Table(indexes = {@Index(columnList = "ware_id"), @Index(columnList = "bill_id")})
    static class Charge extends Row {
        int quantity;

        @Computed("quantity * ware.price")
        BigDecimal amount;

        @ManyToOne(fetch = FetchType.LAZY)
        Ware ware;

        @ManyToOne(fetch = FetchType.LAZY)
        Bill bill;
    }

    @Entity(name = "Aisle")
    @Table(indexes = @Index(columnList = "parent_id"))
    static class Aisle extends Row {
        String name;

        @Computed("concat(coalesce(parent.path, ''), '/', name)")
        String path;

        @ManyToOne(fetch = FetchType.LAZY)
        @Nullable
        Aisle parent;
    }

    @Entity(name = "Memo")
    static class Memo extends Row {
        @Deleted
        @Nullable
        Instant deletedAt;
    }

    @Entity(name = "Restricted")
    @SQLRestriction("deleted_at is null")
    static class Restricted extends Row {
        @Nullable
        Instant deletedAt;
    }
}

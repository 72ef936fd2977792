package io.github.deepsync.benchmark;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The benchmark's entities. Every foreign key has an index. */
final class Entities {

    private Entities() {}

    @MappedSuperclass
    abstract static class Content {
        @Id
        long id;

        @Version
        int version;

        @Syncable
        boolean active = true;

        @SoftDeleteMarker
        @Nullable
        Instant deletedAt;

        @DeletedByCascade
        boolean byCascade;

        @Nullable
        String title;
    }

    @Entity(name = "Site")
    static class Site extends Content {}

    @Entity(name = "Member")
    static class Member extends Content {
        @SyncFrom
        @ManyToMany
        @JoinTable(indexes = @Index(columnList = "sites_id"))
        Set<Site> sites = new HashSet<>();
    }

    @Entity(name = "Post")
    @Table(indexes = @Index(columnList = "member_id"))
    static class Post extends Content {
        static final AtomicLong CALLBACKS = new AtomicLong();

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Member member;

        /** A {@code @PreUpdate} callback where {@code benchmark-callback.xml} is loaded. */
        void countUpdate() {
            CALLBACKS.incrementAndGet();
        }
    }

    @Entity(name = "Relay")
    @Table(indexes = @Index(columnList = "previous_id"))
    static class Relay extends Content {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        @Nullable
        Relay previous;
    }

    @Entity(name = "Task")
    static class Task {
        @Id
        long id;

        @Syncable(rule = Agreement.ALL)
        boolean done;
    }

    @Entity(name = "Subtask")
    @Table(indexes = @Index(columnList = "task_id"))
    static class Subtask {
        @Id
        long id;

        @Version
        int version;

        @Syncable
        boolean done;

        @SyncTo
        @ManyToOne(fetch = FetchType.LAZY)
        Task task;
    }

    @Entity(name = "Diamond")
    static class Diamond {
        @Id
        long id;

        BigDecimal price;
    }

    @Entity(name = "Product")
    static class Product {
        @Id
        long id;

        BigDecimal basePrice;

        @Rollup(function = Aggregate.SUM, of = "diamonds.price", plus = "basePrice")
        BigDecimal totalPrice;

        @ManyToMany
        @JoinTable(indexes = {@Index(columnList = "product_id"), @Index(columnList = "diamonds_id")})
        Set<Diamond> diamonds = new HashSet<>();
    }

    @Entity(name = "Category")
    static class Category {
        @Id
        long id;

        @Rollup(function = Aggregate.COUNT, of = "items")
        int size;

        @OneToMany(mappedBy = "category")
        List<Item> items = new ArrayList<>();
    }

    @Entity(name = "Item")
    @Table(indexes = @Index(columnList = "category_id"))
    static class Item {
        @Id
        long id;

        @ManyToOne(fetch = FetchType.LAZY)
        Category category;
    }

    /** Neither it nor its beans have anything to do with DeepSync. */
    @Entity(name = "Jar")
    static class Jar {
        @Id
        long id;

        @OneToMany(mappedBy = "jar", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Bean> beans = new ArrayList<>();
    }

    @Entity(name = "Bean")
    @Table(indexes = @Index(columnList = "jar_id"))
    static class Bean {
        @Id
        long id;

        @ManyToOne(fetch = FetchType.LAZY)
        Jar jar;
    }
}

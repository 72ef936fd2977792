package io.github.deepsync.benchmark;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Index;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The entities of the small transactions. None has a version, and every foreign key has an index. */
@SuppressWarnings("NullAway.Init")
final class Small {
    private Small() {}

    @Entity(name = "Recipe")
    static class Recipe extends Everyday.Row {
        @Rollup(function = Aggregate.COUNT, of = "fans")
        int likes;

        @ManyToMany(mappedBy = "liked")
        Set<Reader> fans = new HashSet<>();
    }

    @Entity(name = "Reader")
    static class Reader extends Everyday.Row {
        @ManyToMany
        @JoinTable(
                name = "liking",
                joinColumns = @JoinColumn(name = "reader_id"),
                inverseJoinColumns = @JoinColumn(name = "recipe_id"),
                indexes = {@Index(columnList = "reader_id"), @Index(columnList = "recipe_id")})
        Set<Recipe> liked = new HashSet<>();
    }

    @Entity(name = "Bin")
    @Table(indexes = @Index(columnList = "parent_id"))
    static class Bin extends Everyday.Row {
        int stock;

        @Rollup(function = Aggregate.SUM, of = "children.total", plus = "stock")
        long total;

        @ManyToOne(fetch = FetchType.LAZY)
        @Nullable
        Bin parent;

        @OneToMany(mappedBy = "parent")
        List<Bin> children = new ArrayList<>();
    }

    @Entity(name = "Buyer")
    static class Buyer extends Everyday.Row {
        @Rollup(function = Aggregate.SUM, of = "purchases.total")
        long spent;

        @OneToMany(mappedBy = "buyer")
        List<Purchase> purchases = new ArrayList<>();
    }

    @Entity(name = "Purchase")
    @Table(indexes = @Index(columnList = "buyer_id"))
    static class Purchase extends Everyday.Row {
        @Rollup(function = Aggregate.SUM, of = "articles.price")
        long total;

        @ManyToOne(fetch = FetchType.LAZY)
        Buyer buyer;

        @OneToMany(mappedBy = "purchase")
        List<Article> articles = new ArrayList<>();
    }

    @Entity(name = "Article")
    @Table(indexes = @Index(columnList = "purchase_id"))
    static class Article extends Everyday.Row {
        long price;

        @ManyToOne(fetch = FetchType.LAZY)
        Purchase purchase;
    }

    @MappedSuperclass
    abstract static class Trashable extends Everyday.Row {
        @Deleted
        @Nullable
        Instant deletedAt;

        @DeletedByCascade
        boolean byCascade;
    }

    @Entity(name = "Album")
    static class Album extends Trashable {}

    @Entity(name = "Photo")
    @Table(indexes = @Index(columnList = "album_id"))
    static class Photo extends Trashable {
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Album album;
    }
}

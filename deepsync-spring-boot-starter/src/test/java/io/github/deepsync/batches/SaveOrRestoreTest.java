package io.github.deepsync.batches;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Deleted;
import io.github.deepsync.Rollup;
import io.github.deepsync.SourceDeletedException;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.io.Serializable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.data.repository.NoRepositoryBean;
import org.springframework.data.repository.Repository;

class SaveOrRestoreTest extends Contract {

    @Entity(name = "Product")
    static class Product {
        @Id
        String sku;

        @Version
        Integer version;

        @Deleted
        Instant deletedAt;

        String name;

        @Rollup(function = Aggregate.COUNT, of = "reviews")
        int reviewCount;

        @OneToMany(mappedBy = "product", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Review> reviews = new ArrayList<>();
    }

    @Entity(name = "Review")
    static class Review extends Trashable {
        @Version
        int version;

        int stars;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Product product;
    }

    @Embeddable
    static class ListingId implements Serializable {
        String sku;

        String market;

        @Override
        public boolean equals(Object other) {
            return other instanceof ListingId id && Objects.equals(sku, id.sku) && Objects.equals(market, id.market);
        }

        @Override
        public int hashCode() {
            return Objects.hash(sku, market);
        }
    }

    @Entity(name = "Listing")
    static class Listing {
        @EmbeddedId
        ListingId id = new ListingId();

        @Deleted
        boolean deleted;

        int price;

        @MapsId("sku")
        @ManyToOne
        Product product;
    }

    interface Listings extends JpaRepository<Listing, ListingId>, SoftDeleteRepository<Listing, ListingId> {}

    interface Products extends JpaRepository<Product, String>, SoftDeleteRepository<Product, String> {}

    @NoRepositoryBean
    interface Imports<T> extends Repository<T, Integer>, SoftDeleteRepository<T, Integer> {}

    interface Reviews extends Imports<Review> {}

    @Configuration
    @EnableJpaRepositories(
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.REGEX, pattern = ".*\\.SaveOrRestoreTest\\$.*"))
    static class Repositories {}

    private Products products;

    @BeforeEach
    void fill() {
        products = app.bean(Products.class);
        Product product = product("A1", "Lamp");
        Stream.of(1, 2).forEach(id -> product.reviews.add(with(new Review(), id, review -> review.product = product)));
        products.saveOrRestore(product);
        remove(Review.class, 2);
    }

    @OnEachDatabase
    void aRowInTheTrashComesBackWithWhatWentWithItAndTakesTheValues() {
        products.deleteById("A1");
        Product imported = product("A1", "Desk lamp");

        Product saved = products.saveOrRestore(imported);

        assertThat(List.of(saved.name, saved.reviewCount)).containsExactly("Desk lamp", 1);
        assertThat(count("product where name = 'Desk lamp' and review_count = 1 and deleted_at is null"))
                .isEqualTo(1);
        assertThat(ids("review where deleted_at is null")).containsExactly(1);
        assertThat(imported.version).isNull();
    }

    @OnEachDatabase
    void aCopyFromTheTrashDoesNotDeleteItsRowAgain() {
        products.deleteById("A1");
        Product copy = products.findDeleted(Pageable.unpaged()).getContent().get(0);
        copy.name = "Copy";

        products.saveOrRestore(copy);

        assertThat(products.findAll()).map(product -> product.name).containsExactly("Copy");
    }

    @OnEachDatabase
    void aProxyFromBeforeTheDeleteBringsItsVersionedChildrenAlong() {
        Product copy = transactions.execute(status -> {
            Product proxy = em.getReference(Product.class, "A1");
            find(Product.class, "A1").reviews.forEach(Hibernate::initialize);
            return proxy;
        });
        ((Product) Hibernate.unproxy(copy)).reviews.get(0).stars = 4;
        products.deleteById("A1");

        products.saveOrRestore(copy);

        assertThat(ids("review where stars = 4 and deleted_at is null")).containsExactly(1);
    }

    @OnEachDatabase
    void anIdThatComesFromAReferenceIsFoundBeforeHibernateFillsItIn() {
        Listings listings = app.bean(Listings.class);
        for (int price : List.of(1, 2)) {
            listings.deleteAll();
            tx(() -> {
                Listing listing = new Listing();
                listing.id.market = "EU";
                listing.product = find(Product.class, "A1");
                listing.price = price;
                listings.saveOrRestore(listing);
            });
        }
        assertThat(listings.findAll()).map(listing -> listing.price).containsExactly(2);
    }

    @OnEachDatabase
    void aDeleteOfTheSameTransactionIsUndoneToo() {
        tx(() -> {
            products.deleteById("A1");
            products.saveOrRestore(product("A1", "Again"));
        });

        assertThat(products.findAll()).map(product -> product.name).containsExactly("Again");
        assertThat(ids("review where deleted_at is null")).containsExactly(1);
    }

    @OnEachDatabase
    void aLiveRowIsSavedAsEverAndAStaleCopyOfItStillFails() {
        Product copy = products.findById("A1").orElseThrow();
        copy.name = "Renamed";

        products.saveOrRestore(copy);

        assertThat(count("product where name = 'Renamed'")).isEqualTo(1);
        failure(OptimisticLockingFailureException.class, () -> products.saveOrRestore(copy));
    }

    @OnEachDatabase
    void aRepositoryWithNoSaveHasItTooAndNoRowComesBackUnderADeletedSource() {
        Reviews reviews = app.bean(Reviews.class);
        Product product = products.findById("A1").orElseThrow();
        Stream.of(2, 3)
                .forEach(id -> reviews.saveOrRestore(with(new Review(), id, review -> {
                    review.stars = 5;
                    review.product = product;
                })));
        assertThat(ids("review where stars = 5 and deleted_at is null")).containsExactly(2, 3);

        products.deleteById("A1");

        failure(
                SourceDeletedException.class,
                () -> reviews.saveOrRestore(with(new Review(), 1, review -> review.product = product)));
        assertThat(count("review where deleted_at is null")).isZero();
    }

    private static Product product(String sku, String name) {
        Product product = new Product();
        product.sku = sku;
        product.name = name;
        return product;
    }
}

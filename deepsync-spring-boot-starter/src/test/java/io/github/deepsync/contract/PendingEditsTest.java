package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/** A cascade that runs callbacks on a loaded entity must not take its unflushed edits for stored ones. */
class PendingEditsTest extends Contract {

    @Entity(name = "Cart")
    static class Cart extends Identified {
        @Version
        int version;

        String note;

        int revision;

        @Rollup(function = Aggregate.SUM, of = "entries.price")
        long total;

        @OneToMany(mappedBy = "cart")
        List<Entry> entries = new ArrayList<>();

        @PreUpdate
        void revise() {
            revision++;
        }
    }

    @Entity(name = "Entry")
    static class Entry {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Syncable
        long price = 5;

        @ManyToOne
        Cart cart;

        @SyncFrom
        @ManyToOne
        Product product;

        @PreUpdate
        void tellCart() {
            cart.note = "Repriced";
        }
    }

    @Entity(name = "Product")
    static class Product extends Identified {
        @Syncable
        long price;
    }

    @Entity(name = "Unrelated")
    static class Unrelated extends Identified {}

    @BeforeEach
    void fill() {
        save(with(new Cart(), 1), with(new Cart(), 2), with(new Product(), 1));
    }

    @OnEachDatabase
    void anEditSurvivesAnyQueryAfterAnIdentityInsert() {
        for (String entity : List.of("Unrelated", "Cart")) {
            edit(Cart.class, 1, cart -> {
                cart.note = entity;
                add(cart);
                em.createQuery("from " + entity, Object.class).getResultList();
            });

            assertThat(find(Cart.class, 1).note).isEqualTo(entity);
        }
        assertThat(find(Cart.class, 1).total).isEqualTo(10);
    }

    @OnEachDatabase
    void aHolderThatAwaitsItsRemovalGetsNoNewVersion() {
        edit(Cart.class, 1, cart -> {
            add(cart).cart = find(Cart.class, 2);
            em.remove(cart);
            em.createQuery("from Unrelated", Object.class).getResultList();
        });

        assertThat(column(Long.class, "total", "cart")).containsExactly(5L);
    }

    @OnEachDatabase
    void whatAChildsCallbackDoesToItsParentIsSaved() {
        edit(Cart.class, 1, this::add);

        edit(Product.class, 1, product -> product.price = 3);

        assertThat(ids("cart where note = 'Repriced' and total = 3")).containsExactly(1);
    }

    private Entry add(Cart cart) {
        Entry entry = new Entry();
        entry.cart = cart;
        entry.product = find(Product.class, 1);
        em.persist(entry);
        return entry;
    }
}

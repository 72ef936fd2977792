package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.annotations.SQLDelete;
import org.junit.jupiter.api.BeforeEach;

/** {@code CascadeType.REMOVE} and {@code orphanRemoval}, beside DeepSync's own deletes. */
class JpaCascadesTest extends Contract {

    @Entity(name = "Firm")
    @SQLDelete(sql = "update firm set deleted_at = current_timestamp where id = ?")
    static class Firm extends Deletable {
        @SyncTo
        @OneToMany(mappedBy = "firm", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Permit> permits = new ArrayList<>();
    }

    @Entity(name = "Permit")
    @SQLDelete(sql = "update permit set deleted_at = current_timestamp where id = ?")
    static class Permit extends Deletable {
        @ManyToOne
        Firm firm;
    }

    @Entity(name = "Store")
    static class Store extends Identified {}

    @Entity(name = "Invoice")
    static class Invoice extends Identified {
        @SyncFrom(onDelete = DeleteRule.CASCADE)
        @ManyToOne
        Store store;

        @OneToMany(orphanRemoval = true, cascade = CascadeType.PERSIST)
        @JoinColumn
        List<Item> items = new ArrayList<>();

        @OneToOne(cascade = CascadeType.ALL)
        Firm issuer;

        @OneToMany(mappedBy = "invoice", cascade = CascadeType.ALL)
        List<Payment> payments = new ArrayList<>();
    }

    @Entity(name = "Item")
    static class Item extends Identified {}

    @Entity(name = "Payment")
    static class Payment extends Identified {
        @ManyToOne(optional = false)
        Invoice invoice;

        @ManyToOne
        Bank bank;
    }

    @Entity(name = "Bank")
    static class Bank extends Identified {
        @OneToMany(mappedBy = "bank")
        List<Payment> payments = new ArrayList<>();

        @Rollup(function = Aggregate.COUNT, of = "payments")
        int size;
    }

    @BeforeEach
    void fill() {
        Store store = with(new Store(), 1);
        Bank bank = with(new Bank(), 1);
        save(store, bank, with(new Invoice(), 1, invoice -> {
            invoice.store = store;
            invoice.items.add(with(new Item(), 1));
            invoice.issuer = with(new Firm(), 1, firm -> Stream.of(1, 2)
                    .forEach(id -> firm.permits.add(with(new Permit(), id, permit -> permit.firm = firm))));
            invoice.payments.add(with(new Payment(), 1, payment -> {
                payment.invoice = invoice;
                payment.bank = bank;
            }));
        }));
    }

    @OnEachDatabase
    void aRowThatACascadeDestroysTakesItsPartsInTheirOwnStyles() {
        remove(Store.class, 1);

        assertThePartsWentWithTheInvoice();
    }

    @OnEachDatabase
    void soDoesOneThatTheBeanDestroysWhileTheyAreLoaded() {
        edit(Invoice.class, 1, invoice -> {
            assertThat(invoice.payments).hasSameSizeAs(invoice.items);
            assertThat(deepSync.delete(Invoice.class, 1).count(Payment.class)).isEqualTo(1);
        });

        assertThePartsWentWithTheInvoice();
    }

    @OnEachDatabase
    void aPartThatWasDeletedEarlierDoesNotComeBackWithItsOwner() {
        deepSync.delete(Permit.class, 1);

        assertOnlyTheSecondPermitComesBack(firm -> {});
    }

    @OnEachDatabase
    void norDoesOneThatWasRemovedInTheSameFlush() {
        assertOnlyTheSecondPermitComesBack(firm -> em.remove(find(Permit.class, 1)));
    }

    @OnEachDatabase
    void norDoesAnOrphanOfTheSameFlush() {
        assertOnlyTheSecondPermitComesBack(firm -> firm.permits.removeIf(permit -> permit.id == 1));
    }

    @OnEachDatabase
    void norDoesOneWhoseMarkerWasJustSet() {
        assertOnlyTheSecondPermitComesBack(firm -> find(Permit.class, 1).deletedAt = Instant.now());
    }

    @OnEachDatabase
    void whatCountsIsTheStoredMarkerAndNotTheLoadedOne() {
        deepSync.delete(Permit.class, 2);

        assertOnlyTheSecondPermitComesBack(firm -> {
            Hibernate.initialize(firm.permits);
            meanwhile(() -> {
                deepSync.delete(Permit.class, 1);
                deepSync.restore(Permit.class, 2);
            });
        });
    }

    private void assertOnlyTheSecondPermitComesBack(Consumer<Firm> beforeRemove) {
        edit(Firm.class, 1, beforeRemove.andThen(em::remove));
        deepSync.restore(Firm.class, 1);

        assertThat(ids("permit where deleted_at is null")).containsExactly(2);
    }

    private void assertThePartsWentWithTheInvoice() {
        assertThat(Stream.of(
                                "invoice",
                                "item",
                                "payment",
                                "firm where deleted_at is null",
                                "permit where deleted_at is null")
                        .map(this::count))
                .containsOnly(0);
        assertThat(count("permit")).isEqualTo(2);
        assertThat(find(Bank.class, 1).size).isZero();
    }
}

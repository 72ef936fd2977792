package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.DeleteRestrictedException;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncReport;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.Version;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.OptimisticLockingFailureException;

class PhysicalDeleteTest extends Contract {

    @Entity(name = "Customer")
    static class Customer extends Deletable {
        @OneToMany(mappedBy = "customer", cascade = CascadeType.PERSIST)
        List<Cart> carts = new ArrayList<>();

        @OneToOne(mappedBy = "customer", cascade = CascadeType.ALL, orphanRemoval = true)
        Wallet wallet;
    }

    @Entity(name = "Invoice")
    static class Invoice extends Deletable {
        @SyncFrom(onDelete = DeleteRule.RESTRICT)
        @ManyToOne
        Customer customer;
    }

    @Entity(name = "Cart")
    static class Cart extends Identified {
        @Version
        int version;

        @SyncFrom(onDelete = DeleteRule.PURGE)
        @ManyToOne
        Customer customer;

        @ElementCollection
        Set<String> coupons = new HashSet<>();

        @SyncTo(onDelete = DeleteRule.CASCADE)
        @ManyToOne
        Address address;
    }

    @Entity(name = "Address")
    static class Address extends Identified {}

    @Entity(name = "Line")
    static class Line extends Identified {
        @SyncFrom(onDelete = DeleteRule.CASCADE)
        @ManyToOne(optional = false)
        Cart cart;

        @SyncFrom(onDelete = DeleteRule.ALWAYS)
        @ManyToOne
        Line bundle;
    }

    @Entity(name = "Wallet")
    static class Wallet extends Identified {
        @OneToOne
        Customer customer;
    }

    @Entity(name = "Card")
    static class Card extends Identified {
        @SyncFrom(onDelete = DeleteRule.CASCADE)
        @ManyToOne
        Wallet wallet;
    }

    @Entity(name = "Project")
    static class Project extends Identified {
        @Syncable
        boolean open;
    }

    @Entity(name = "Memo")
    static class Memo extends Deletable {
        @SyncFrom(onDelete = DeleteRule.CASCADE)
        @ManyToOne(optional = false)
        Project project;
    }

    @Entity(name = "Badge")
    static class Badge extends Identified {
        @Syncable
        boolean open;

        @SyncFrom
        @ManyToOne
        Project project;
    }

    /** Only one of its two edges says PURGE. */
    @Entity(name = "Receipt")
    static class Receipt extends Deletable {
        @SyncFrom(onDelete = DeleteRule.PURGE)
        @ManyToOne
        Customer customer;

        @SyncFrom
        @ManyToOne
        Invoice invoice;
    }

    @BeforeEach
    void fill() {
        Customer customer = with(new Customer(), 1);
        Address address = with(new Address(), 1);
        Cart cart = with(new Cart(), 1, each -> {
            each.customer = customer;
            each.address = address;
            each.coupons.add("WELCOME");
        });
        Line bundle = with(new Line(), 1, line -> line.cart = cart);
        Line part = with(new Line(), 2, line -> line.cart = cart);
        part.bundle = bundle;
        save(customer, address, cart, with(new Cart(), 2), bundle, part);
    }

    @OnEachDatabase
    void purgeEdgesDestroyWhatASoftDeleteReachesInForeignKeyOrder() {
        SyncReport report = deepSync.delete(Customer.class, 1);

        assertThat(ids("customer where deleted_at is not null")).containsExactly(1);
        assertThat(ids("cart")).containsExactly(2);
        assertThat(Stream.of("line", "address", "cart_coupons").map(this::count))
                .containsOnly(0);
        assertThat(report.count(Line.class)).isEqualTo(2);
    }

    @OnEachDatabase
    void aDestroyedRowInALoadedCollectionIsNotInsertedAgain() {
        edit(Customer.class, 1, customer -> {
            Cart cart = customer.carts.get(0);
            customer.deletedAt = Instant.now();
            em.flush();

            assertThat(customer.carts).isEmpty();
            assertThat(em.contains(cart)).isFalse();
        });

        assertThat(ids("cart")).containsExactly(2);
    }

    @OnEachDatabase
    void removeDeletesChildrenBeforeTheParentAndWhatTheParentRefersToAfterIt() {
        tx(() -> {
            Line line = find(Line.class, 2);
            em.remove(line.cart);
        });

        assertThat(ids("cart")).containsExactly(2);
        assertThat(Stream.of("line", "address").map(this::count)).containsOnly(0);
    }

    @OnEachDatabase
    void aChildThatMovesInTheSameFlushIsSpared() {
        jdbc.update("update line set bundle_id = null");
        tx(() -> {
            Line line = find(Line.class, 1);
            Cart former = line.cart;
            line.cart = find(Cart.class, 2);
            em.remove(former);
        });

        assertThat(ids("line")).containsExactly(1);
        assertThat(ids("line where cart_id = 2")).containsExactly(1);
    }

    @OnEachDatabase
    void aStaleVersionStillFailsTheRemove() {
        assertThatThrownBy(() -> edit(Cart.class, 1, cart -> {
                    meanwhile(() -> find(Cart.class, 1).coupons.add("LATE"));
                    em.remove(cart);
                }))
                .isInstanceOf(OptimisticLockingFailureException.class);

        assertThat(ids("line")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void rowsThatReferToEachOtherAreDestroyedTogether() {
        jdbc.update("update line set bundle_id = 2 where id = 1");

        deepSync.delete(Line.class, 1);

        assertThat(ids("line")).isEmpty();
    }

    @OnEachDatabase
    void aReplacedOrphanTakesItsTargetsWithItBeforeItsSuccessorIsInserted() {
        edit(Customer.class, 1, customer -> {
            customer.wallet = with(new Wallet(), 1, wallet -> wallet.customer = customer);
            em.persist(customer.wallet);
            em.persist(with(new Card(), 1, card -> card.wallet = customer.wallet));
        });

        edit(
                Customer.class,
                1,
                customer -> customer.wallet = with(new Wallet(), 2, wallet -> wallet.customer = customer));

        assertThat(ids("wallet")).containsExactly(2);
        assertThat(ids("card")).isEmpty();
    }

    @OnEachDatabase
    void restrictRefusesEveryKindOfDeleteWhileLiveTargetsRemain() {
        edit(Customer.class, 1, customer -> em.persist(with(new Invoice(), 7, invoice -> invoice.customer = customer)));

        for (Runnable delete : List.<Runnable>of(
                () -> deepSync.delete(Customer.class, 1),
                () -> deepSync.purge(Customer.class, 1),
                () -> remove(Customer.class, 1),
                () -> edit(Customer.class, 1, customer -> customer.deletedAt = Instant.now()))) {
            assertThat(failure(DeleteRestrictedException.class, delete))
                    .hasMessageContainingAll("Customer [1]", "Invoice.customer", "RESTRICT", "Invoice [7]");
            assertThat(ids("customer where deleted_at is null")).containsExactly(1);
            assertThat(ids("line")).containsExactly(1, 2);
        }

        deepSync.delete(Invoice.class, 7);
        deepSync.delete(Customer.class, 1);
        assertThat(ids("customer where deleted_at is null")).isEmpty();
    }

    @OnEachDatabase
    void aKeyThatCannotBeClearedFailsTheDeleteAndOffersPurge() {
        Project project = with(new Project(), 1);
        save(project, with(new Memo(), 1, memo -> memo.project = project));

        assertThat(failure(DeleteRestrictedException.class, () -> remove(Project.class, 1)))
                .hasMessageContainingAll("Memo [1]", "Memo.project", "purge");
        assertThat(ids("memo where deleted_at is null")).containsExactly(1);

        deepSync.purge(Project.class, 1);
        assertThat(ids("memo")).isEmpty();
    }

    @OnEachDatabase
    void noRowIsDestroyedUnasked() {
        Project project = with(new Project(), 1);
        save(project, with(new Badge(), 1, badge -> badge.project = project));

        assertThatThrownBy(() -> deepSync.purge(Project.class, 1)).isInstanceOf(DataIntegrityViolationException.class);

        assertThat(ids("badge where project_id = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void purgeDestroysOnlyIfAllVotingEdgesSaySo() {
        edit(Customer.class, 1, customer -> em.persist(with(new Receipt(), 1, receipt -> receipt.customer = customer)));

        deepSync.delete(Customer.class, 1);

        assertThat(ids("receipt where deleted_by_cascade")).containsExactly(1);
    }

    @OnEachDatabase
    void aTypeThatIsNotSoftDeletableCannotBeRestored() {
        assertThat(failure(InvalidSyncRequestException.class, () -> deepSync.restore(Cart.class, 1)))
                .hasMessageContaining("Cart is not soft-deletable");
    }
}

package io.github.deepsync.computed;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Computed;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncReport;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

class ComputedTest extends Contract {
    enum Progress {
        OPEN,
        PARTLY,
        DONE
    }

    @Entity(name = "Customer")
    static class Customer extends Identified {
        @Rollup(function = Aggregate.COUNT, of = "orders", where = "progress = DONE")
        int fulfilled;

        @OneToMany(mappedBy = "customer")
        List<Purchase> orders;
    }

    @Entity(name = "Purchase")
    static class Purchase extends Trashable {
        @Version
        int version;

        @Rollup(function = Aggregate.COUNT, of = "items", where = "shipped = true")
        int sent;

        @Rollup(function = Aggregate.COUNT, of = "items", where = "shipped = false")
        int waiting;

        @Enumerated(EnumType.STRING)
        @Computed("case when sent = 0 then OPEN when waiting = 0 then DONE else PARTLY end")
        Progress progress;

        @Syncable
        @Computed("progress = DONE")
        boolean closed;

        @Rollup(function = Aggregate.SUM, of = "items.amount")
        BigDecimal total;

        @Column(precision = 5, scale = 2)
        @Computed(value = "total / 3", touch = false)
        BigDecimal instalment;

        @ManyToOne(fetch = FetchType.LAZY)
        Customer customer;

        @SyncTo
        @OneToMany(mappedBy = "purchase")
        List<Item> items;
    }

    @Entity(name = "Item")
    static class Item extends Trashable {
        int quantity;

        boolean shipped;

        @Syncable
        boolean closed;

        @Computed("quantity * product.price")
        BigDecimal amount;

        @ManyToOne(fetch = FetchType.LAZY)
        Purchase purchase;

        @ManyToOne(fetch = FetchType.LAZY)
        Product product;
    }

    @Entity(name = "Product")
    static class Product extends Trashable {
        BigDecimal price;
    }

    @Entity(name = "Box")
    static class Box {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        int side;

        @Computed("side * side")
        int area;

        @Computed("side / 2")
        int radius;
    }

    @BeforeEach
    void fill() {
        Customer customer = with(new Customer(), 1);
        Purchase purchase = with(new Purchase(), 1, each -> each.customer = customer);
        Product pen = with(new Product(), 1, product -> product.price = new BigDecimal("2.50"));
        save(
                customer,
                purchase,
                pen,
                with(new Product(), 2, product -> product.price = BigDecimal.TEN),
                item(1, purchase, pen, 1),
                item(2, purchase, pen, 3));
    }

    @OnEachDatabase
    void aStatusFollowsFromCountsAndFeedsAnotherCountAndASyncedValue() {
        assertThat(column(String.class, "progress", "purchase")).containsExactly("OPEN");
        edit(Item.class, 1, item -> item.shipped = true);
        assertThat(column(String.class, "progress", "purchase")).containsExactly("PARTLY");
        tx(() -> {
            Purchase purchase = find(Purchase.class, 1);
            find(Item.class, 2).shipped = true;
            em.flush();
            assertThat(purchase.progress).isEqualTo(Progress.DONE);
        });
        assertThat(column(Integer.class, "fulfilled", "customer")).containsExactly(1);
        assertThat(ids("item where closed = true")).containsExactly(1, 2);
        assertThat(column(Integer.class, "version", "purchase")).containsExactly(2);
    }

    @OnEachDatabase
    void anAmountFollowsItsQuantityItsProductAndThatProductsPrice() {
        assertAmounts("2.50", "7.50", "10.00");
        edit(Item.class, 1, item -> item.quantity = 2);
        assertAmounts("5.00", "7.50", "12.50");
        edit(Product.class, 1, product -> product.price = BigDecimal.ONE);
        assertAmounts("2.00", "3.00", "5.00");
        edit(Item.class, 2, item -> item.product = find(Product.class, 2));
        assertAmounts("2.00", "30.00", "32.00");
        edit(Item.class, 2, item -> item.product = null);
        assertAmounts("2.00", null, "2.00");
    }

    @OnEachDatabase
    void aDeletedProductStillGivesItsPriceAndADeletedItemCatchesUpOnItsRestore() {
        remove(Product.class, 1);
        remove(Item.class, 2);
        tx(() -> deepSync.withDeleted(() -> find(Product.class, 1).price = BigDecimal.ONE));
        assertAmounts("1.00", "7.50", "1.00");
        deepSync.restore(Item.class, 2);
        assertAmounts("1.00", "3.00", "4.00");
    }

    @OnEachDatabase
    void aNewRowHasItsValueByTheNextQueryAndTheApplicationCannotChangeIt() {
        Box box = new Box();
        box.side = 3;
        tx(() -> {
            em.persist(box);
            assertThat(em.createQuery("select area from Box", Integer.class).getSingleResult())
                    .isEqualTo(9);
            assertThat(box.area).isEqualTo(9);
            box.area = 1;
        });
        assertThat(count("box where area = 9 and radius = 1")).isEqualTo(1);
        edit(Box.class, box.id, stored -> stored.side = 4);
        assertThat(column(Integer.class, "area", "box")).containsExactly(16);
    }

    @OnEachDatabase
    void aNumberIsRoundedToItsColumnAndOneThatIsTooLargeChangesNothing() {
        assertThat(column(String.class, "instalment", "purchase")).containsExactly("3.33");
        assertThat(failure(ValueOutOfRangeException.class, () -> edit(Item.class, 1, item -> item.quantity = 9_000)))
                .hasMessageContainingAll("Purchase.instalment", "wider type");
        assertAmounts("2.50", "7.50", "10.00");
    }

    @OnEachDatabase
    void verifyRepairAndPreviewKnowIt() {
        SyncReport preview = deepSync.preview(() -> find(Product.class, 1).price = BigDecimal.ONE);
        assertThat(preview.toString()).contains("Product -> Item via Item.product: 2 rolled up (amount)");
        assertThat(deepSync.verify().isClean()).isTrue();
        jdbc.update("update product set price = 1");
        jdbc.update("update purchase set progress = 'PARTLY'");
        assertThat(deepSync.verify().toString())
                .contains("(amount): 2 hold a wrong computed value", "Purchase (progress): 1 hold");
        deepSync.repair();
        assertAmounts("1.00", "3.00", "4.00");
        assertThat(deepSync.verify().isClean()).isTrue();
    }

    private void assertAmounts(String first, String second, String total) {
        assertThat(column(String.class, "amount", "item")).containsExactly(first, second);
        assertThat(column(String.class, "total", "purchase")).containsExactly(total);
    }

    private static Item item(int id, Purchase purchase, Product product, int quantity) {
        return with(new Item(), id, item -> {
            item.purchase = purchase;
            item.product = product;
            item.quantity = quantity;
        });
    }
}

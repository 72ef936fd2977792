package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Transient;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.Hibernate;
import org.hibernate.annotations.GeneratedColumn;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;
import org.junit.jupiter.api.BeforeEach;

/** Changes that Hibernate's dirty check does not show. */
class HiddenChangesTest extends Contract {
    @Entity(name = "Cart")
    static class Cart extends Identified {
        @OneToMany(mappedBy = "cart")
        List<Item> items;

        @OneToMany(mappedBy = "cart")
        List<Fee> fees;

        @Rollup(function = Aggregate.SUM, of = "items.amount")
        long total;

        @Rollup(function = Aggregate.SUM, of = "items.version")
        long edits;

        @Rollup(function = Aggregate.SUM, of = "fees.cents")
        long charges;
    }

    @Entity(name = "Product")
    static class Product extends Identified {
        @Syncable
        int price = 5;

        @Syncable
        Integer cartId = 1;
    }

    @Entity(name = "Item")
    static class Item extends Identified {
        @Version
        int version;

        @Syncable
        int price = 5;

        int quantity = 2;

        @GeneratedColumn("price * quantity")
        Integer amount;

        @Syncable
        @Column(name = "cart_id")
        Integer cartId = 1;

        @ManyToOne
        @JoinColumn(name = "cart_id", insertable = false, updatable = false)
        Cart cart;

        @Syncable(name = "copies")
        @Column(name = "quantity", insertable = false, updatable = false)
        int quantityAgain;

        @Syncable(name = "cost")
        @Column(name = "price", insertable = false, updatable = false)
        int priceAgain;

        @SyncFrom
        @ManyToOne
        Product product;
    }

    @Entity(name = "Slip")
    static class Slip extends Identified {
        @Syncable
        int copies;

        @Syncable
        int cost;

        @SyncFrom
        @ManyToOne
        Item item;

        @ManyToOne
        Team team;

        @PreUpdate
        void leaveTeam() {
            if (copies > 9) {
                team = null;
            }
        }
    }

    @Entity(name = "Fee")
    @Immutable
    static class Fee extends Identified {
        int cents = 7;

        @ManyToOne
        Cart cart;

        @ManyToOne
        @OnDelete(action = OnDeleteAction.CASCADE)
        Bank bank;
    }

    @Entity(name = "Bank")
    static class Bank extends Identified {
        @ManyToOne
        @OnDelete(action = OnDeleteAction.CASCADE)
        Land land;
    }

    @Entity(name = "Land")
    static class Land extends Identified {}

    @Entity(name = "Team")
    static class Team extends Identified {
        @ManyToMany
        @JoinTable(
                name = "seat",
                joinColumns = @JoinColumn(name = "teamId"),
                inverseJoinColumns = @JoinColumn(name = "personId"))
        Set<Person> members = new HashSet<>();

        @OneToMany(mappedBy = "team")
        List<Slip> slips;

        @Rollup(function = Aggregate.COUNT, of = "members")
        int people;

        @Rollup(function = Aggregate.COUNT, of = "slips")
        int slipCount;
    }

    @Entity(name = "Person")
    static class Person extends Identified {
        @OneToMany(mappedBy = "person", cascade = CascadeType.ALL)
        @OnDelete(action = OnDeleteAction.CASCADE)
        List<Seat> seats = new ArrayList<>();

        @Rollup(function = Aggregate.COUNT, of = "seats")
        int seatCount;

        @SyncTo(onDelete = DeleteRule.RESTRICT)
        @OneToMany
        List<Land> lands;
    }

    @Embeddable
    record SeatId(Integer teamId, Integer personId) {}

    @Entity(name = "Seat")
    static class Seat {
        @EmbeddedId
        SeatId id;

        @ManyToOne
        @JoinColumn(name = "teamId", insertable = false, updatable = false)
        Team team;

        @ManyToOne
        @JoinColumn(name = "personId", insertable = false, updatable = false)
        Person person;
    }

    @Entity(name = "Writer")
    static class Writer {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Integer id;

        @Syncable
        boolean shown = true;
    }

    @Embeddable
    static class Visibility {
        @Syncable
        boolean shown = true;

        String note;

        @Transient
        String hint;
    }

    @Entity(name = "Essay")
    static class Essay {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Integer id;

        @Embedded
        Visibility visibility = new Visibility();

        @SyncFrom
        @ManyToOne
        Writer writer;
    }

    @BeforeEach
    void fill() {
        Cart cart = with(new Cart(), 1);
        Item item = with(new Item(), 1, each -> each.product = with(new Product(), 1));
        Bank bank = with(new Bank(), 1, each -> each.land = with(new Land(), 1));
        Team team = with(new Team(), 1);
        save(
                cart,
                with(new Cart(), 2),
                item.product,
                item,
                bank.land,
                bank,
                team,
                with(new Person(), 1),
                with(new Slip(), 1, slip -> {
                    slip.item = item;
                    slip.team = team;
                }),
                with(new Fee(), 1, fee -> {
                    fee.cart = cart;
                    fee.bank = bank;
                }));
    }

    @OnEachDatabase
    void aSumFollowsGeneratedValuesWhoeverWritesTheRow() {
        edit(Item.class, 1, item -> item.quantity = 3);
        assertThat(ids("cart where total = 15 and edits = 1")).containsExactly(1);

        edit(Item.class, 1, item -> {
            find(Product.class, 1).price = 7;
            em.flush();
            assertThat(List.of(item.amount, item.priceAgain)).containsExactly(21, 7);
        });
        assertThat(ids("cart where total = 21 and edits = 2")).containsExactly(1);
    }

    @OnEachDatabase
    void aReadOnlyTwinSendsWhatWasWrittenToItsColumn() {
        edit(Item.class, 1, item -> item.quantity = 3);
        assertThat(ids("slip where copies = 3 and cost = 0")).containsExactly(1);

        edit(Product.class, 1, product -> product.price = 7);
        assertThat(ids("slip where copies = 3 and cost = 7")).containsExactly(1);
    }

    @OnEachDatabase
    void aSyncedForeignKeyMovesTheRow() {
        edit(Item.class, 1, item -> {
            find(Product.class, 1).cartId = 2;
            em.flush();
            assertThat(Hibernate.unproxy(item.cart)).isSameAs(find(Cart.class, 2));
        });

        assertThat(column(Integer.class, "total", "cart")).containsExactly(0, 10);
    }

    @OnEachDatabase
    void removingAnImmutableRowLowersTheSum() {
        remove(Fee.class, 1);

        assertThat(find(Cart.class, 1).charges).isZero();
    }

    @OnEachDatabase
    void soDoesWhatTheDatabaseRemovesUnderOnDelete() {
        remove(Land.class, 1);

        assertThat(count("fee")).isZero();
        assertThat(find(Cart.class, 1).charges).isZero();
    }

    @OnEachDatabase
    void aJoinTableThatIsAlsoAnEntityCountsFromEitherSide() {
        edit(Team.class, 1, team -> team.members.add(find(Person.class, 1)));
        assertSeats(1);
        remove(Seat.class, new SeatId(1, 1));
        assertSeats(0);
        Seat seat = new Seat();
        seat.id = new SeatId(1, 1);
        save(seat);
        assertSeats(1);

        remove(Person.class, 1);
        assertThat(find(Team.class, 1).people).isZero();
    }

    @OnEachDatabase
    void aLinkThatACallbackDropsInACascadeLowersTheCount() {
        edit(Item.class, 1, item -> item.quantity = 10);

        assertThat(ids("slip where team_id is null")).containsExactly(1);
        assertThat(find(Team.class, 1).slipCount).isZero();
    }

    @OnEachDatabase
    void anEditAfterPersistCascadesAndChangesNoSharedEmbeddable() {
        Essay essay = new Essay();
        essay.writer = new Writer();
        Visibility shared = essay.visibility;
        shared.hint = "kept";

        tx(() -> {
            em.persist(essay.writer);
            em.persist(essay);
            essay.writer.shown = false;
            em.flush();
            shared.note = "late";
        });

        assertThat(count("essay where not shown and note = 'late'")).isOne();
        assertThat(List.of(shared.shown, essay.visibility.shown, essay.visibility.hint))
                .containsExactly(true, false, "kept");
    }

    private void assertSeats(int seats) {
        assertThat(List.of(find(Team.class, 1).people, find(Person.class, 1).seatCount))
                .containsOnly(seats);
    }
}

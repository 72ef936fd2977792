package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.contract.Oddities.Bank;
import io.github.deepsync.contract.Oddities.Cart;
import io.github.deepsync.contract.Oddities.Essay;
import io.github.deepsync.contract.Oddities.Fee;
import io.github.deepsync.contract.Oddities.Item;
import io.github.deepsync.contract.Oddities.Land;
import io.github.deepsync.contract.Oddities.Person;
import io.github.deepsync.contract.Oddities.Product;
import io.github.deepsync.contract.Oddities.Seat;
import io.github.deepsync.contract.Oddities.SeatId;
import io.github.deepsync.contract.Oddities.Slip;
import io.github.deepsync.contract.Oddities.Team;
import io.github.deepsync.contract.Oddities.Visibility;
import io.github.deepsync.contract.Oddities.Writer;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import java.util.List;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.BeforeEach;

/** Changes that Hibernate's dirty check does not show. */
@Uses(model = Oddities.class)
class HiddenChangesTest extends Contract {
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

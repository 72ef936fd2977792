package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

class DerivedValuesTest extends Contract {
    @Entity(name = "Category")
    static class Category extends Identified {
        boolean enabled = true;

        @Syncable(rule = Agreement.ALL, and = "enabled")
        boolean active;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Category parent;
    }

    @Entity(name = "Gadget")
    static class Gadget extends Identified {
        boolean enabled = true;

        @Syncable(rule = Agreement.ALL, and = "enabled")
        boolean active;

        @Syncable
        BigDecimal price = new BigDecimal("0.10");

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Category category;
    }

    @Entity(name = "Cart")
    static class Cart extends Identified {
        @Rollup(function = Aggregate.SUM, of = "positions", expression = "price * quantity")
        BigDecimal total;

        @Rollup(function = Aggregate.MAX, of = "positions", expression = "quantity + 1")
        Integer most;

        @Rollup(function = Aggregate.COUNT, of = "positions.gadget", distinct = true)
        int gadgets;

        @OneToMany(mappedBy = "cart")
        List<Line> positions = new ArrayList<>();
    }

    @Entity(name = "Line")
    @Table(name = "cart_line")
    static class Line extends Identified {
        int quantity;
        String remark;

        @Syncable(rule = Agreement.MIRROR, enforced = true)
        BigDecimal price;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Gadget gadget;

        @ManyToOne(fetch = FetchType.LAZY)
        Cart cart;
    }

    @Entity(name = "Team")
    static class Team extends Identified {
        @Rollup(function = Aggregate.COUNT, of = "seats.person", distinct = true, where = "person <> 'nobody'")
        int people;

        @OneToMany(mappedBy = "team")
        List<Seat> seats = new ArrayList<>();
    }

    @Entity(name = "Seat")
    static class Seat extends Identified {
        String person;

        @ManyToOne(fetch = FetchType.LAZY)
        Team team;
    }

    @Entity(name = "GuestSeat")
    static class GuestSeat extends Seat {}

    @BeforeEach
    void fill() {
        Category top = with(new Category(), 1);
        Category below = with(new Category(), 2, category -> category.parent = top);
        save(
                top,
                below,
                with(new Gadget(), 1, gadget -> gadget.category = below),
                with(new Gadget(), 2, gadget -> gadget.category = below),
                with(new Cart(), 1));
        tx(() -> Stream.of(1, 2).forEach(id -> em.persist(line(id))));
    }

    @OnEachDatabase
    void aTotalFollowsBothFactorsExactly() {
        assertThat(find(Cart.class, 1).total).isEqualByComparingTo("0.60");
        edit(Gadget.class, 1, gadget -> gadget.price = new BigDecimal("19.99"));
        assertThat(find(Cart.class, 1).total).isEqualByComparingTo("119.94");
        edit(Line.class, 1, line -> line.quantity = 7);
        assertThat(find(Cart.class, 1).total).isEqualByComparingTo("199.90");
        assertThat(find(Cart.class, 1).most).isEqualTo(8);
        assertThat(deepSync.verify().isClean()).isTrue();
    }

    @OnEachDatabase
    void aReferenceThatOccursTwiceCountsOnce() {
        assertThat(find(Cart.class, 1).gadgets).isOne();
        edit(Line.class, 1, line -> line.gadget = em.getReference(Gadget.class, 2));
        assertThat(find(Cart.class, 1).gadgets).isEqualTo(2);
        edit(Line.class, 2, line -> line.gadget = null);
        assertThat(find(Cart.class, 1).gadgets).isOne();
    }

    @OnEachDatabase
    void soDoesAValueThatTwoSubclassesHold() {
        Team team = with(new Team(), 1);
        List<Seat> seats = List.of(with(new Seat(), 1), with(new GuestSeat(), 2), with(new Seat(), 3));
        seats.forEach(seat -> {
            seat.team = team;
            seat.person = seat.id < 3 ? "ann" : "nobody";
        });
        save(team, seats.get(0), seats.get(1), seats.get(2));
        assertThat(find(Team.class, 1).people).isOne();
        edit(Seat.class, 2, seat -> seat.person = "bo");
        assertThat(find(Team.class, 1).people).isEqualTo(2);
    }

    @OnEachDatabase
    void aGadgetThatIsSwitchedOffStaysOffWhenItsCategoryComesBack() {
        assertThat(ids("gadget where active")).containsExactly(1, 2);
        edit(Gadget.class, 1, gadget -> gadget.enabled = false);
        edit(Category.class, 1, category -> category.enabled = false);
        assertThat(ids("gadget where active")).isEmpty();
        edit(Gadget.class, 2, gadget -> gadget.active = true);
        assertThat(ids("gadget where active")).isEmpty();
        edit(Category.class, 1, category -> category.enabled = true);
        assertThat(ids("gadget where active")).containsExactly(2);
    }

    @OnEachDatabase
    void aFormThatLeavesOutAnEnforcedCopyDoesNotClearIt() {
        tx(() -> {
            Line form = line(1);
            form.remark = "gift";
            Line merged = em.merge(form);
            em.flush();
            assertThat(merged.price).isEqualByComparingTo("0.10");
        });
        assertThat(ids("cart_line where price = 0.10 and remark = 'gift'")).containsExactly(1);
    }

    @OnEachDatabase
    void withNoVerdictTheStoredValueStays() {
        edit(Line.class, 1, line -> {
            line.gadget = null;
            line.price = BigDecimal.TEN;
        });
        assertThat(find(Line.class, 1).price).isEqualByComparingTo("0.10");
    }

    @OnEachDatabase
    void verifyFindsDriftInEachAndRepairFixesIt() {
        jdbc.update("update cart_line set price = 5 where id = 1");
        jdbc.update("update gadget set enabled = false where id = 2");
        jdbc.update("update cart set gadgets = 9");
        assertThat(deepSync.verify().isClean()).isFalse();
        deepSync.repair();
        assertThat(deepSync.verify().isClean()).isTrue();
        assertThat(ids("gadget where active")).containsExactly(1);
        assertThat(ids("cart where total = 0.60 and gadgets = 1")).containsExactly(1);
    }

    private Line line(int id) {
        return with(new Line(), id, line -> {
            line.quantity = 3;
            line.gadget = em.getReference(Gadget.class, 1);
            line.cart = em.getReference(Cart.class, 1);
        });
    }
}

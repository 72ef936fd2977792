package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Deleted;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import io.github.deepsync.support.Uses;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.PreUpdate;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.constraints.Future;
import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

/** What removes a row without DeepSync removes it with DeepSync too. Cart 1 has line 1 and remark 1. */
@Uses(properties = "spring.jpa.properties.jakarta.persistence.validation.mode=callback")
class RemovalsThatJpaAllowsTest extends Contract {

    @Entity(name = "Cart")
    static class Cart extends Trashable {
        @OneToMany(mappedBy = "cart", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Line> lines = new ArrayList<>();

        @OneToMany(mappedBy = "cart", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Remark> remarks = new ArrayList<>();

        @OneToMany(mappedBy = "cart", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Slot> slots = new ArrayList<>();

        @OneToOne(mappedBy = "cart")
        Board board;

        @OneToMany(cascade = CascadeType.ALL)
        @JoinColumn(name = "cart_id", nullable = false)
        List<Fee> fees = new ArrayList<>();
    }

    @Entity(name = "Fee")
    static class Fee extends Trashable {
        int edits;

        @PreUpdate
        void count() {
            edits++;
        }
    }

    static class SlotId implements Serializable {
        private static final long serialVersionUID = 1L;

        int cart;
        int place;

        @Override
        public boolean equals(Object other) {
            return other instanceof SlotId id && id.cart == cart && id.place == place;
        }

        @Override
        public int hashCode() {
            return Objects.hash(cart, place);
        }
    }

    @Entity(name = "Slot")
    @IdClass(SlotId.class)
    static class Slot {
        @Id
        @ManyToOne
        Cart cart;

        @Id
        int place;

        @Deleted
        Instant deletedAt;

        @OneToMany(cascade = CascadeType.ALL)
        @JoinColumn(name = "slot_cart", referencedColumnName = "cart_id", nullable = false)
        @JoinColumn(name = "slot_place", referencedColumnName = "place", nullable = false)
        List<Seal> seals = new ArrayList<>();
    }

    @Entity(name = "Seal")
    static class Seal extends Trashable {}

    @Entity(name = "Line")
    static class Line extends Trashable {
        @ManyToOne(fetch = FetchType.LAZY, optional = false)
        Cart cart;
    }

    @Entity(name = "Remark")
    static class Remark extends Trashable {
        @ManyToOne(fetch = FetchType.LAZY)
        Cart cart;

        @ManyToOne(fetch = FetchType.LAZY)
        Board board;
    }

    @Entity(name = "Voucher")
    static class Voucher extends Trashable {
        @Future
        LocalDate expires;

        String note;

        @ManyToMany
        @JoinTable(name = "showing")
        Set<Board> shownOn = new HashSet<>();
    }

    @Entity(name = "GiftVoucher")
    static class GiftVoucher extends Voucher {}

    @Entity(name = "Pin")
    static class Pin extends Trashable {
        @ManyToOne(cascade = CascadeType.PERSIST)
        Board board;

        @ManyToOne(cascade = CascadeType.PERSIST)
        Board firstBoard;
    }

    /** It cannot be soft-deleted. */
    @Entity(name = "Board")
    static class Board extends Identified {
        @ManyToOne(fetch = FetchType.LAZY)
        Board parent;

        @OneToOne
        Cart cart;

        @OneToMany(mappedBy = "parent", orphanRemoval = true, cascade = CascadeType.ALL)
        List<Board> children = new ArrayList<>();

        @OneToMany(mappedBy = "board", cascade = CascadeType.ALL)
        List<Pin> pins = new ArrayList<>();

        @ManyToMany(fetch = FetchType.EAGER)
        Set<Voucher> vouchers = new HashSet<>();
    }

    @BeforeEach
    void fill() {
        save(with(new Cart(), 1, cart -> {
            cart.lines.add(with(new Line(), 1, line -> line.cart = cart));
            cart.remarks.add(with(new Remark(), 1, remark -> remark.cart = cart));
        }));
    }

    @OnEachDatabase
    void theUsualHelperMakesOrphansThatARestoreGivesBackToTheirParent() {
        edit(Cart.class, 1, cart -> {
            cart.lines.remove(0).cart = null;
            cart.remarks.remove(0).cart = null;
        });
        assertThat(count("line where deleted_at is null") + count("remark where deleted_at is null"))
                .isZero();

        deepSync.restore(Line.class, 1);
        deepSync.restore(Remark.class, 1);

        edit(Cart.class, 1, cart -> assertThat(List.of(cart.lines.size(), cart.remarks.size()))
                .containsOnly(1));
    }

    @OnEachDatabase
    void theParentMayBePartOfTheId() {
        jdbc.update("insert into slot (cart_id, place) values (1, 1)");

        edit(Cart.class, 1, cart -> cart.slots.remove(0).cart = null);

        assertThat(count("slot where cart_id = 1 and deleted_at is not null")).isOne();
    }

    @OnEachDatabase
    void theHelperMayAlsoFollowTheRemove() {
        edit(Line.class, 1, line -> {
            em.remove(line);
            line.cart = null;
        });

        assertThat(ids("line where cart_id = 1 and deleted_at is not null")).containsExactly(1);
    }

    @OnEachDatabase
    void evenAfterAFlush() {
        edit(Line.class, 1, line -> {
            em.remove(line);
            em.flush();
            line.cart = null;
        });

        assertThat(ids("line where cart_id = 1 and deleted_at is not null")).containsExactly(1);
    }

    @OnEachDatabase
    void persistTakesARemoveBackThoughAFindHasFlushedIt() {
        edit(Cart.class, 1, cart -> {
            em.remove(cart);
            assertThat(em.find(Line.class, 1)).isNull();
            em.persist(cart);
        });

        assertThat(count("cart where deleted_at is null") + count("line where deleted_at is null"))
                .isEqualTo(2);
    }

    @OnEachDatabase
    void findMissesWhatGoesWithAnOwnerThatIsDestroyed() {
        save(with(new Pin(), 1, pin -> pin.board = with(new Board(), 1)));

        edit(Board.class, 1, board -> {
            em.remove(board);
            assertThat(em.find(Pin.class, 1)).isNull();
        });
    }

    @OnEachDatabase
    void aChildWithCallbacksMayHaveARequiredKeyThatOnlyItsOwnerMaps() {
        edit(Cart.class, 1, cart -> cart.fees.add(with(new Fee(), 1)));

        remove(Cart.class, 1);

        assertThat(ids("fee where cart_id = 1 and deleted_by_cascade and edits = 1"))
                .containsExactly(1);
    }

    @OnEachDatabase
    void thatKeyMayBeComposite() {
        jdbc.update("insert into slot (cart_id, place) values (1, 1)");
        edit(Cart.class, 1, cart -> cart.slots.get(0).seals.add(with(new Seal(), 1)));

        remove(Cart.class, 1);

        assertThat(ids("seal where slot_place = 1 and deleted_by_cascade")).containsExactly(1);
    }

    @OnEachDatabase
    void aRowThatIsNoLongerValidCanBeDeletedThoughNotEdited() {
        save(with(new Voucher(), 1));
        jdbc.update("update voucher set expires = '2020-01-01'");

        failure(ConstraintViolationException.class, () -> edit(Voucher.class, 1, voucher -> voucher.note = "late"));
        remove(Voucher.class, 1);

        assertThat(ids("voucher where deleted_at is not null and note is null")).containsExactly(1);
    }

    @OnEachDatabase
    void aRowThatOnlyDeletedRowsAreLinkedToCanBeDestroyed() {
        linkABoard();
        remove(Voucher.class, 1);
        remove(Remark.class, 1);

        remove(Board.class, 1);

        assertThat(count("board") + count("board_vouchers")).isZero();
        assertThat(ids("remark where board_id is null and cart_id = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void soCanOneThatADeletedRowInTheSessionHasAsItsPartner() {
        jdbc.update("insert into board (id, cart_id) values (1, 1)");
        remove(Cart.class, 1);

        edit(Board.class, 1, board -> {
            assertThat(board.cart.board).isSameAs(board);
            em.remove(board);
        });

        assertThat(ids("board")).isEmpty();
    }

    @OnEachDatabase
    void aChildThatCascadesPersistDoesNotTakeItsOwnersRemovalBack() {
        save(with(new Pin(), 1, pin -> pin.board = pin.firstBoard = with(new Board(), 1)));

        remove(Board.class, 1);

        assertThat(ids("board")).isEmpty();
        assertThat(ids("pin where deleted_at is not null")).containsExactly(1);
    }

    @OnEachDatabase
    void orphansThatAreDestroyedLeaveTheirChildrenInTheTrash() {
        jdbc.update("insert into board (id, parent_id) values (1, null)");
        jdbc.update("insert into board (id, parent_id) values (2, 1), (3, 1)");
        jdbc.update("insert into pin (id, board_id, deleted_by_cascade) values (2, 2, false), (3, 3, false)");

        edit(Board.class, 1, board -> board.children.clear());

        assertThat(ids("board")).containsExactly(1);
        assertThat(ids("pin where deleted_at is not null and board_id is null")).containsExactly(2, 3);
    }

    @OnEachDatabase
    void aLiveRowThatRefersToItStillKeepsIt() {
        linkABoard();

        failure(org.hibernate.exception.ConstraintViolationException.class, () -> remove(Board.class, 1));

        assertThat(ids("remark where board_id = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void soDoesALiveOwnerOfAnySubclass() {
        Board board = with(new Board(), 1);
        save(board, with(new GiftVoucher(), 1, voucher -> voucher.shownOn.add(board)));

        failure(org.hibernate.exception.ConstraintViolationException.class, () -> remove(Board.class, 1));

        assertThat(count("showing")).isOne();
    }

    @OnEachDatabase
    void aParentThatIsSavedBackToLifeLeavesTheChildrenThatTheSaveLeftOut() {
        remove(Cart.class, 1);

        deepSync.withDeleted(() -> em.merge(
                with(new Cart(), 1, cart -> cart.remarks.add(with(new Remark(), 1, remark -> remark.cart = cart)))));

        assertThat(Stream.of("cart", "remark", "line").map(table -> count(table + " where deleted_at is null")))
                .containsExactly(1, 1, 0);
    }

    private void linkABoard() {
        Voucher voucher = with(new Voucher(), 1);
        save(voucher, with(new Board(), 1, board -> board.vouchers.add(voucher)));
        jdbc.update("update remark set board_id = 1");
    }
}

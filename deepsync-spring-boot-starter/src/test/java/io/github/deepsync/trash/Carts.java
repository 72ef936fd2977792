package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;

import io.github.deepsync.Deleted;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.Trashable;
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
import jakarta.validation.constraints.Future;
import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;

/** Cart 1 has line 1 and remark 1. A board cannot be soft-deleted. */
abstract class Carts extends Contract {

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
}

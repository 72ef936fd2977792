package io.github.deepsync.contract;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Identified;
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
import org.hibernate.annotations.GeneratedColumn;
import org.hibernate.annotations.Immutable;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;

/** Mappings whose rows can change without Hibernate's dirty check showing it. */
class Oddities {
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
}

package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.annotations.Immutable;
import org.junit.jupiter.api.BeforeEach;

/** Many-to-manys that are read through the table of an entity. Booking 1 links trip 1 to traveller 1, by agent 1. */
class LinkEntitiesTest extends Contract {

    @Entity(name = "Trip")
    static class Trip extends Trashable {
        @SyncTo
        @OneToMany(mappedBy = "trip")
        List<Booking> bookings;

        @SyncTo
        @Immutable
        @ManyToMany
        @JoinTable(
                name = "booking",
                joinColumns = @JoinColumn(name = "trip_id", insertable = false, updatable = false),
                inverseJoinColumns = @JoinColumn(name = "traveller_id", insertable = false, updatable = false))
        List<Traveller> travellers = new ArrayList<>();

        @Rollup(function = Aggregate.COUNT, of = "bookings")
        int booked;

        @Rollup(function = Aggregate.COUNT, of = "travellers")
        int travelling;
    }

    @Entity(name = "Traveller")
    static class Traveller extends Trashable {}

    @Entity(name = "Agent")
    static class Agent extends Trashable {}

    @Entity(name = "Booking")
    static class Booking extends Trashable {
        @ManyToOne(fetch = FetchType.LAZY)
        Trip trip;

        @ManyToOne(fetch = FetchType.LAZY)
        Traveller traveller;

        @SyncFrom(onDelete = DeleteRule.ALWAYS)
        @ManyToOne(fetch = FetchType.LAZY)
        Agent agent;
    }

    @BeforeEach
    void fill() {
        Booking booking = with(new Booking(), 1);
        booking.trip = with(new Trip(), 1);
        booking.traveller = with(new Traveller(), 1);
        booking.agent = with(new Agent(), 1);
        save(booking.trip, booking.traveller, booking.agent, booking);
        jdbc.update("update booking set agent_id = null");
    }

    @OnEachDatabase
    void aDeletedLinkIsNeitherShownNorCounted() {
        remove(Booking.class, 1);
        assertThat(seen()).containsOnly(0);

        deepSync.restore(Booking.class, 1);
        assertThat(seen()).containsOnly(1);
    }

    @OnEachDatabase
    void norIsOneThatACascadeDeleted() {
        jdbc.update("update booking set agent_id = 1");

        remove(Agent.class, 1);
        assertThat(seen()).containsOnly(0);

        deepSync.restore(Agent.class, 1);
        assertThat(seen()).containsOnly(1);
    }

    @OnEachDatabase
    void aDeleteAndItsRestoreGoOverALinkThatGoesWithThem() {
        remove(Trip.class, 1);
        assertThat(Stream.of("booking", "traveller").map(table -> count(table + " where deleted_by_cascade")))
                .containsOnly(1);

        deepSync.restore(Trip.class, 1);
        assertThat(seen()).containsOnly(1);
    }

    @OnEachDatabase
    void butNotOverOneThatWasDeletedBefore() {
        remove(Booking.class, 1);

        remove(Trip.class, 1);

        assertThat(ids("traveller where deleted_at is null")).containsExactly(1);
    }

    private List<Integer> seen() {
        return transactions.execute(status -> {
            Trip trip = find(Trip.class, 1);
            return List.of(
                    trip.booked,
                    trip.travelling,
                    Hibernate.size(trip.travellers),
                    trip.travellers.size(),
                    em.createQuery("select size(t.travellers) from Trip t", Integer.class)
                            .getSingleResult());
        });
    }
}

package io.github.deepsync.mappings;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.ChangeKind;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncReport;
import io.github.deepsync.SyncTo;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** One chain in which every kind of id is a target, and most are a source. */
class IdsTest extends MappingContract {

    @Entity(name = "BySequence")
    static class BySequence extends Synced {
        @Id
        @GeneratedValue(strategy = GenerationType.SEQUENCE)
        Long id;
    }

    @Entity(name = "ByIdentity")
    static class ByIdentity extends Synced {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        BySequence parent;
    }

    @Entity(name = "ByUuid")
    static class ByUuid extends Synced {
        @Id
        @GeneratedValue
        UUID id;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        ByIdentity parent;
    }

    @Entity(name = "ByText")
    static class ByText extends Synced {
        @Id
        String id;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        ByUuid parent;
    }

    @Embeddable
    record Code(String region, int number) implements Serializable {}

    @Entity(name = "ByEmbedded")
    static class ByEmbedded extends Synced {
        @EmbeddedId
        Code id;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        ByText parent;

        @Rollup(function = Aggregate.COUNT, of = "children")
        int size;

        @OneToMany(mappedBy = "parent")
        List<ByClass> children = new ArrayList<>();
    }

    record Pair(String area, int zone) implements Serializable {}

    @Entity(name = "ByClass")
    @IdClass(Pair.class)
    static class ByClass extends Synced {
        @Id
        int zone;

        @Id
        String area;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        ByEmbedded parent;

        @SyncTo
        @ManyToMany
        Set<Shared> shared = new HashSet<>();
    }

    @Entity(name = "Shared")
    static class Shared extends Synced {
        @Id
        int id;
    }

    @Entity(name = "Derived")
    static class Derived extends Synced {
        @Id
        int id;

        @SyncFrom
        @MapsId
        @OneToOne(fetch = FetchType.LAZY)
        Shared parent;
    }

    @Embeddable
    record SeatId(Long hallId, int place) implements Serializable {}

    /** A join entity with a column of its own, whose key is part of its id. */
    @Entity(name = "Seat")
    static class Seat extends Synced {
        @EmbeddedId
        SeatId id;

        @SyncFrom
        @MapsId("hallId")
        @ManyToOne(fetch = FetchType.LAZY)
        BySequence hall;

        String label;
    }

    record BookingId(Long hall, int night) implements Serializable {}

    @Entity(name = "Booking")
    @IdClass(BookingId.class)
    static class Booking extends Synced {
        @Id
        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        BySequence hall;

        @Id
        int night;
    }

    @OnEachDatabase
    void everyKindOfIdSendsAndReceives() {
        BySequence root = new BySequence();
        BySequence other = new BySequence();
        save(root, other);
        List<Synced> targets = new ArrayList<>(branch(root, 1));
        targets.addAll(branch(root, 2));

        assertFollowed(root, targets, branch(other, 3).toArray(Synced[]::new));
    }

    @OnEachDatabase
    void anOperationTakesACompositeIdAndARollupFollows() {
        BySequence root = new BySequence();
        save(root);
        branch(root, 1);
        assertThat(find(ByEmbedded.class, new Code("north", 1)).size).isEqualTo(1);

        SyncReport report = deepSync.delete(ByClass.class, new Pair("west", 1));

        assertThat(find(ByEmbedded.class, new Code("north", 1)).size).isZero();
        assertThat(report.steps())
                .filteredOn(step -> step.kind() == ChangeKind.ROLLED_UP)
                .flatMap(SyncReport.Step::changedIds)
                .containsExactly(new Code("north", 1));
    }

    @OnEachDatabase
    void compositeIdsGoInBatches() {
        Code code = new Code("north", 1);
        jdbc.update(
                "insert into by_embedded (region, number, active, by_cascade, size) values ('north', 1, true, false, 0)");
        jdbc.update(
                "insert into by_class (zone, area, active, by_cascade, parent_region, parent_number) select n, 'west', true, false, 'north', 1 from "
                        + app.server.numbers(1100));

        assertThat(deepSync.delete(ByEmbedded.class, code).count(ByClass.class)).isEqualTo(1100);
    }

    private List<Synced> branch(BySequence root, int number) {
        return transactions.execute(status -> {
            ByIdentity identity = new ByIdentity();
            identity.parent = em.find(BySequence.class, root.id);
            ByUuid uuid = new ByUuid();
            uuid.parent = identity;
            ByText text = new ByText();
            text.id = "it's {a}, \"b\" \\ ?; -- " + number;
            text.parent = uuid;
            ByEmbedded embedded = new ByEmbedded();
            embedded.id = new Code("north", number);
            embedded.parent = text;
            Shared shared = new Shared();
            shared.id = number;
            ByClass byClass = new ByClass();
            byClass.zone = number;
            byClass.area = "west";
            byClass.parent = embedded;
            byClass.shared.add(shared);
            Derived derived = new Derived();
            derived.parent = shared;
            Seat seat = new Seat();
            seat.id = new SeatId(root.id, number);
            seat.hall = identity.parent;
            Booking booking = new Booking();
            booking.hall = identity.parent;
            booking.night = number;
            List<Synced> rows = List.of(identity, uuid, text, embedded, shared, byClass, derived, seat, booking);
            rows.forEach(em::persist);
            return rows;
        });
    }
}

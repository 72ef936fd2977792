package io.github.deepsync.concurrency;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Version;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

/** A callback derives a status from two roll-ups, while another transaction changes one. Both have parcels 1 and 2. */
class DerivingCallbacksTest extends Contract {

    enum Stage {
        WAITING,
        SENT,
        CANCELLED
    }

    @MappedSuperclass
    abstract static class Shipment extends Identified {
        @Rollup(function = Aggregate.COUNT, of = "parcels", where = "stage = WAITING")
        int waiting;

        @Rollup(function = Aggregate.COUNT, of = "parcels", where = "stage = SENT")
        int sent;

        String progress = "open";

        @PreUpdate
        void derive() {
            progress = sent == 0 ? "open" : waiting == 0 ? "done" : "partly";
        }
    }

    @Entity(name = "Delivery")
    static class Delivery extends Shipment {
        @OneToMany(mappedBy = "delivery")
        List<Parcel> parcels;
    }

    @Entity(name = "Consignment")
    static class Consignment extends Shipment {
        @Version
        int version;

        @OneToMany(mappedBy = "consignment")
        List<Parcel> parcels;
    }

    @Entity(name = "Parcel")
    static class Parcel extends Identified {
        @Enumerated(EnumType.STRING)
        Stage stage = Stage.WAITING;

        @ManyToOne(fetch = FetchType.LAZY)
        Delivery delivery;

        @ManyToOne(fetch = FetchType.LAZY)
        Consignment consignment;
    }

    @BeforeEach
    void fill() {
        Delivery delivery = with(new Delivery(), 1);
        Consignment consignment = with(new Consignment(), 1);
        save(delivery, consignment);
        Stream.of(1, 2)
                .forEach(id -> save(with(new Parcel(), id, parcel -> {
                    parcel.delivery = delivery;
                    parcel.consignment = consignment;
                })));
    }

    @OnEachDatabase
    void itSeesBothRollupsAsStored() {
        afterTheSecondIsSent(() -> find(Parcel.class, 1).stage = Stage.CANCELLED);

        assertThat(progress()).containsOnly("done");
    }

    @OnEachDatabase
    void itsResultIsStoredAlsoWhereThatIsWhatTheStaleCopyHeld() {
        afterTheSecondIsSent(() -> find(Parcel.class, 2).stage = Stage.CANCELLED);

        assertThat(progress()).containsOnly("open");
    }

    private void afterTheSecondIsSent(Runnable work) {
        tx(() -> {
            find(Delivery.class, 1);
            find(Consignment.class, 1);
            meanwhile(() -> find(Parcel.class, 2).stage = Stage.SENT);
            work.run();
        });
    }

    private Stream<String> progress() {
        return Stream.of("delivery", "consignment").flatMap(table -> column(String.class, "progress", table).stream());
    }
}

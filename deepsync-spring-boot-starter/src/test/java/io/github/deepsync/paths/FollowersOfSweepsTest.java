package io.github.deepsync.paths;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Agreement;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.SourceDeletedException;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.Touch;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Version;
import org.junit.jupiter.api.BeforeEach;

/** A last level is deleted or restored by one statement. What follows hears of those rows, and of no others. */
class FollowersOfSweepsTest extends Contract {
    @Entity(name = "Driver")
    static class Driver extends Trashable {}

    @Entity(name = "Van")
    static class Van extends Trashable {}

    @Entity(name = "Tour")
    static class Tour extends Identified {
        @Syncable(rule = Agreement.ALL)
        boolean delivered;
    }

    @Entity(name = "Depot")
    static class Depot extends Identified {
        @Version
        int version;
    }

    @Entity(name = "Parcel")
    static class Parcel extends Trashable {
        @Syncable
        boolean delivered;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Driver driver;

        @SyncFrom(onDelete = DeleteRule.RESTRICT)
        @ManyToOne(fetch = FetchType.LAZY)
        Van van;

        @SyncTo
        @ManyToOne(fetch = FetchType.LAZY)
        Tour tour;

        @Touch
        @ManyToOne(fetch = FetchType.LAZY)
        Depot depot;
    }

    /** Driver 1 has parcel 1, which is deleted already, and parcel 2. Tour 1 has another driver's parcel too. */
    @BeforeEach
    void fill() {
        for (int id = 1; id <= 2; id++) {
            save(with(new Driver(), id), with(new Van(), id), with(new Tour(), id), with(new Depot(), id));
        }
        parcel(1, 1, 1);
        parcel(2, 1, 2);
        parcel(3, 2, 1);
        deepSync.delete(Parcel.class, 1);
        jdbc.update("update depot set version = 0");
    }

    @OnEachDatabase
    void aValueOfTheApplicationsOwnStandsWhileItsVotersStayTheSame() {
        edit(Tour.class, 1, tour -> tour.delivered = true);
        deepSync.delete(Driver.class, 1);
        assertThat(ids("tour where delivered")).containsExactly(1);
        deepSync.restore(Driver.class, 1);
        assertThat(ids("tour where delivered")).containsExactly(1);
    }

    @OnEachDatabase
    void onlyTheRowsThatWereWrittenTouchOthers() {
        deepSync.delete(Driver.class, 1);
        assertThat(column(Integer.class, "version", "depot")).containsExactly(0, 1);
    }

    @OnEachDatabase
    void aRestoreIsRefusedIfItWouldPutARowUnderADeletedSourceThatRestricts() {
        deepSync.delete(Driver.class, 1);
        deepSync.delete(Van.class, 2);
        assertThat(failure(SourceDeletedException.class, () -> deepSync.restore(Driver.class, 1)))
                .hasMessageContaining("Restore Van [2] first");
        assertThat(ids("driver where deleted_at is null")).containsExactly(2);
        deepSync.restore(Van.class, 2);
        deepSync.restore(Driver.class, 1);
        assertThat(ids("parcel where deleted_at is null")).containsExactly(2, 3);
    }

    private void parcel(int id, int driver, int others) {
        tx(() -> em.persist(with(new Parcel(), id, parcel -> {
            parcel.driver = em.getReference(Driver.class, driver);
            parcel.van = em.getReference(Van.class, others);
            parcel.tour = em.getReference(Tour.class, others);
            parcel.depot = em.getReference(Depot.class, others);
        })));
    }
}

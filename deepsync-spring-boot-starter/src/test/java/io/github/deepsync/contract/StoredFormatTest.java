package io.github.deepsync.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.DriftReport;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Calendar;
import java.util.Date;
import java.util.List;
import org.hibernate.annotations.SoftDelete;
import org.junit.jupiter.api.BeforeEach;

/** Rows as 0.1.0 stored them, written by plain SQL. Every later release must read them as that one did. */
class StoredFormatTest extends Contract {

    private static final String TIME = "'2020-02-03 04:05:06.123456'";

    /** A table, and what its marker column holds for a live and for a deleted row. */
    private record Format(String table, Class<?> type, String live, String deleted) {
        String isLive() {
            return live.equals("null")
                    ? "(gone is null" + (deleted.equals("true") ? " or not gone)" : ")")
                    : "gone = " + live;
        }
    }

    private static final List<Format> FORMATS = List.of(
            new Format("flag_row", FlagRow.class, "false", "true"),
            new Format("box_row", BoxRow.class, "null", "true"),
            new Format("moment_row", MomentRow.class, "null", TIME),
            new Format("local_row", LocalRow.class, "null", TIME),
            new Format("offset_row", OffsetRow.class, "null", TIME),
            new Format("zoned_row", ZonedRow.class, "null", TIME),
            new Format("daily_row", DailyRow.class, "null", "'2020-02-03'"),
            new Format("legacy_row", LegacyRow.class, "null", TIME),
            new Format("almanac_row", AlmanacRow.class, "null", TIME),
            new Format("hidden_row", HiddenRow.class, "false", "true"));

    @Entity(name = "Root")
    static class Root extends Identified {
        @SoftDeleteMarker
        Instant gone;
    }

    @MappedSuperclass
    abstract static class Child extends Identified {
        @DeletedByCascade
        Boolean byCascade;

        @SyncFrom
        @ManyToOne
        Root root;
    }

    @Entity(name = "Flag_row")
    static class FlagRow extends Child {
        @SoftDeleteMarker
        boolean gone;
    }

    @Entity(name = "Box_row")
    static class BoxRow extends Child {
        @SoftDeleteMarker
        Boolean gone;
    }

    @Entity(name = "Moment_row")
    static class MomentRow extends Child {
        @SoftDeleteMarker
        Instant gone;
    }

    @Entity(name = "Local_row")
    static class LocalRow extends Child {
        @SoftDeleteMarker
        LocalDateTime gone;
    }

    @Entity(name = "Offset_row")
    static class OffsetRow extends Child {
        @SoftDeleteMarker
        OffsetDateTime gone;
    }

    @Entity(name = "Zoned_row")
    static class ZonedRow extends Child {
        @SoftDeleteMarker
        ZonedDateTime gone;
    }

    @Entity(name = "Daily_row")
    static class DailyRow extends Child {
        @SoftDeleteMarker
        LocalDate gone;
    }

    @Entity(name = "Legacy_row")
    static class LegacyRow extends Child {
        @SoftDeleteMarker
        Date gone;
    }

    @Entity(name = "Almanac_row")
    static class AlmanacRow extends Child {
        @SoftDeleteMarker
        Calendar gone;
    }

    @Entity(name = "Hidden_row")
    @SoftDelete(columnName = "gone")
    static class HiddenRow extends Child {}

    /** Root 1 is deleted. Row 1 went with it, and rows 2 and 3 were deleted directly. Row 4 lives under root 2. */
    @BeforeEach
    void fill() {
        jdbc.update("insert into root (id, gone) values (1, " + TIME + "), (2, null)");
        for (Format format : FORMATS) {
            String insert = "insert into " + format.table + " (id, root_id, gone, by_cascade) values ";
            jdbc.update(insert + "(1, 1, " + format.deleted + ", true)");
            jdbc.update(insert + "(2, 1, " + format.deleted + ", false)");
            jdbc.update(insert + "(3, 1, " + format.deleted + ", null)");
            jdbc.update(insert + "(4, 2, " + format.live + ", null)");
        }
    }

    @OnEachDatabase
    void aRestoreBringsBackTheFlaggedRowsAlone() {
        assertThat(deepSync.restore(Root.class, 1).count(Child.class)).isEqualTo(FORMATS.size());

        for (Format format : FORMATS) {
            assertThat(ids(format.table + " where " + format.isLive()))
                    .as(format.table)
                    .containsExactly(1, 4);
            assertThat(ids(format.table + " where by_cascade")).as(format.table).isEmpty();
        }
    }

    @OnEachDatabase
    void aRowThatWasDeletedDirectlyCanBeRestoredByName() {
        deepSync.restore(Root.class, 1);

        for (Format format : FORMATS) {
            deepSync.restore(format.type, 3);
            assertThat(ids(format.table + " where " + format.isLive()))
                    .as(format.table)
                    .containsExactly(1, 3, 4);
        }
    }

    @OnEachDatabase
    void aPurgeRemovesTheFlaggedAndTheDirectlyDeletedRows() {
        deepSync.purge(Root.class, 1);

        FORMATS.forEach(format -> assertThat(ids(format.table)).as(format.table).containsExactly(4));
    }

    @OnEachDatabase
    void verifyTellsTheLiveRowsFromTheDeletedOnes() {
        assertThat(deepSync.verify().differences(Child.class)).isZero();

        jdbc.update("update root set gone = " + TIME);

        DriftReport found = deepSync.verify();
        FORMATS.forEach(format ->
                assertThat(found.differences(format.type)).as(format.table).isOne());
    }

    @OnEachDatabase
    void aDeleteStoresTheSameValues() {
        deepSync.delete(Root.class, 2);

        for (Format format : FORMATS) {
            assertThat(ids(format.table + " where " + format.isLive()))
                    .as(format.table)
                    .isEmpty();
            assertThat(ids(format.table + " where by_cascade")).as(format.table).containsExactly(1, 4);
        }
    }
}

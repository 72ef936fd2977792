package io.github.deepsync.schema;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Computed;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Deleted;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Version;
import java.time.Instant;
import java.time.LocalDate;
import java.util.UUID;
import org.hibernate.annotations.ColumnDefault;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.envers.Audited;
import org.hibernate.type.SqlTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Columns that are not in the entity's one table, or that need a type or a default of their own. */
class UnusualTablesTest extends Migrating {

    static class Audit {
        @Entity(name = "Deed")
        @Audited(withModifiedFlag = true)
        static class Deed extends Identified {
            @Deleted
            Instant deletedAt;
        }
    }

    static class NamedEnums {
        enum Mood {
            CALM,
            BUSY
        }

        @Entity(name = "Desk")
        static class Desk extends Identified {
            @Computed("case when id > 1 then BUSY else CALM end")
            @Enumerated(EnumType.STRING)
            @JdbcTypeCode(SqlTypes.NAMED_ENUM)
            Mood mood = Mood.CALM;

            @Syncable
            @Enumerated(EnumType.STRING)
            @JdbcTypeCode(SqlTypes.NAMED_ENUM)
            Mood wish = Mood.BUSY;

            @SyncFrom
            @ManyToOne
            Desk next;
        }
    }

    static class Defaults {
        @Entity(name = "Offer")
        static class Offer extends Identified {
            @Version
            Instant version;

            @Deleted
            Long deleted;

            @Syncable
            UUID token = UUID.randomUUID();

            @Syncable
            @Column(nullable = false)
            Instant due = Instant.parse("2030-01-01T00:00:00Z");

            @Syncable
            LocalDate offeredOn = LocalDate.of(2030, 1, 1);

            @Syncable
            String greeting = "Hi ${name}";

            @Syncable
            @ColumnDefault("7")
            int stars = 3;

            @SyncFrom(onDelete = DeleteRule.IGNORE)
            @ManyToOne
            Offer original;
        }
    }

    static class Hierarchy {
        @Entity(name = "Party")
        @Inheritance(strategy = InheritanceType.JOINED)
        static class Party extends Trashable {}

        @Entity(name = "Firm")
        static class Firm extends Party {
            String vat;

            @Computed("concat('VAT ', vat)")
            @Column(columnDefinition = "text not null")
            String title = "";
        }
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void theAuditTableOfEnversGetsTheNewColumnsToo(Server server) {
        create(server, "");
        start(Audit.class, "spring.jpa.hibernate.ddl-auto=create-only");
        save(with(new Audit.Deed(), 1));
        run("alter table deed drop column deleted_at");
        run("alter table deed_aud drop column deleted_at; alter table deed_aud drop column deleted_at_mod");

        assertThat(findings()).hasSize(3);
        migrate();
        remove(Audit.Deed.class, 1);

        assertThat(count("deed_aud where deleted_at is not null")).isEqualTo(1);
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void aKeyInASubclassTableHasNoReplacementAndSaysWhatToDo(Server server) {
        create(server, """
                create table party (id integer primary key);
                create table firm (id integer primary key, vat varchar(9), constraint firm_vat unique (vat));
                insert into party values (1); insert into firm values (1, '7')""");
        start(Hierarchy.class);

        assertThat(findings())
                .containsExactlyInAnyOrder(
                        "MISSING_COLUMN party", "MISSING_COLUMN party", "MISSING_COLUMN firm", "UNIQUE_KEY firm");
        assertThat(deepSync.checkSchema()).last().satisfies(finding -> {
            assertThat(finding.message()).contains("move the key's columns to party", "deepsync.schema-check.ignore");
            assertThat(finding.sql()).isEmpty();
        });
        start(Hierarchy.class, "deepsync.schema-check.ignore=firm_vat");
        migrate();
        deepSync.repair();
        assertThat(column(String.class, "title", "firm")).containsExactly("VAT 7");
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void tablesInAnotherSchemaAreNamedWithIt(Server server) {
        String other = createClinicElsewhere(server);
        start(
                Clinic.class,
                "spring.jpa.properties.hibernate.default_" + (server.isInnoDb() ? "catalog=" : "schema=") + other);

        assertThat(findings()).contains("UNIQUE_KEY visit", "MISSING_COLUMN owner", "MISSING_INDEX vet_pet");
        migrate();
    }

    @Test
    void aNamedEnumIsCreatedOnceAndOnlyIfItIsMissing() {
        create(Server.POSTGRESQL, "create table desk (id integer primary key); insert into desk values (1), (2)");
        start(NamedEnums.class);
        migrate();
        run("alter table desk drop column mood");
        migrate();
        deepSync.repair();

        assertThat(column(String.class, "concat(mood, ' ', wish)", "desk")).containsExactly("CALM BUSY", "BUSY BUSY");
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void onlyAFixedValueBecomesADefault(Server server) {
        create(
                server,
                "create table offer (id integer primary key, code integer, deleted bigint, unique (code, deleted)); insert into offer values (1, 5, null)");
        start(Defaults.class);
        assertThat(deepSync.checkSchema())
                .filteredOn(finding -> finding.message().contains("make it not null"))
                .singleElement()
                .asString()
                .contains("Offer.due");

        migrate();

        assertThat(
                        ids(
                                "offer where stars = 7 and token is null and due is null and offered_on is null and greeting is null"))
                .containsExactly(1);
        assertRefused("insert into offer (id, code, deleted) values (2, 5, 0)");
        edit(Defaults.Offer.class, 1, offer -> offer.due = Instant.now());
        assertThat(ids("offer where version > '2020-01-01 00:00:00'")).containsExactly(1);
    }
}

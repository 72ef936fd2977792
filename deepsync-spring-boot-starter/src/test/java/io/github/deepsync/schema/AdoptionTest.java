package io.github.deepsync.schema;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.SchemaFinding;
import io.github.deepsync.schema.Clinic.Owner;
import io.github.deepsync.schema.Clinic.Pet;
import io.github.deepsync.schema.Clinic.Vet;
import io.github.deepsync.schema.Clinic.Visit;
import io.github.deepsync.support.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.InvalidDataAccessResourceUsageException;

/** From the filled tables of an application without DeepSync, by the logged migration, to working cascades. */
class AdoptionTest extends Migrating {

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void theLoggedBlockIsAWholeFlywayMigration(Server server, @TempDir Path migrations) throws IOException {
        create(server, Clinic.BEFORE);
        List<?> before = oldColumns();
        start(Clinic.class);
        String block = output.getOut().replaceFirst("(?s).*WARN The schema lacks[^\\n]*\\n", "");
        assertThat(block).contains("call DeepSync.repair()");
        assertThat(block.lines().filter(line -> !line.isBlank() && !line.startsWith("--")))
                .containsExactlyElementsOf(deepSync.checkSchema().stream()
                        .flatMap(finding -> finding.sql().stream())
                        .map(sql -> sql + ";")
                        .toList());

        Files.writeString(migrations.resolve("V2__deepsync.sql"), block);
        Flyway.configure()
                .dataSource(url, server == Server.H2 ? "sa" : null, null)
                .baselineOnMigrate(true)
                .locations("filesystem:" + migrations)
                .load()
                .migrate();
        int logged = output.getOut().length();
        start(Clinic.class, "spring.jpa.hibernate.ddl-auto=validate", "deepsync.logging.enabled=false");

        assertThat(output.getOut().substring(logged)).isEmpty();
        assertThat(deepSync.checkSchema()).isEmpty();
        assertThat(oldColumns()).isEqualTo(before);
        tx(() -> {
            assertThat(em.createQuery("from Pet", Pet.class).getResultList())
                    .hasSize(3)
                    .allMatch(pet -> pet.active && pet.label.equals("it's new"));
            assertThat(em.createQuery("from Visit", Visit.class).getResultList())
                    .hasSize(2);
            assertThat(find(Vet.class, 1).patients).hasSize(2);
        });

        deepSync.repair();
        assertThat(column(Integer.class, "pet_count", "owner")).containsExactly(2, 1);
        assertThat(column(String.class, "latest_note", "pet")).containsExactly("cast", null, null);
        assertThat(column(String.class, "bulk", "pet")).containsExactly("LARGE", "SMALL", "SMALL");
        assertThat(column(Integer.class, "caseload", "vet")).containsExactly(39);

        reuseTwice(Visit.class, id -> with(new Visit(), id, visit -> visit.ticket = "A"));
        reuseTwice(Vet.class, id -> with(new Vet(), id, vet -> vet.licence = "L1"));
        reuseTwice(
                Pet.class,
                id -> with(new Pet(), id, pet -> {
                    pet.name = "Rex";
                    pet.owner = find(Owner.class, 1);
                }));
        reuseTwice(Owner.class, id -> with(new Owner(), id, owner -> owner.email = "ann@example.com"));
        assertThatThrownBy(() -> deepSync.restore(Owner.class, 1)).isInstanceOf(DataIntegrityViolationException.class);

        assertRefused("update pet set owner_id = 99 where id = 3");
        jdbc.execute("delete from owner where id = 2");
        assertThat(ids("pet where id = 3")).as("the foreign key still cascades").isEmpty();
    }

    @Test
    void eachFindingSaysWhatItIsAboutAndWhetherRepairMustFollow() {
        create(Server.H2, Clinic.BEFORE);
        start(Clinic.class);

        assertThat(findings())
                .filteredOn(finding -> !finding.startsWith("MISSING_COLUMN"))
                .containsExactlyInAnyOrder(
                        "UNIQUE_KEY owner",
                        "UNIQUE_KEY pet",
                        "UNIQUE_KEY vet",
                        "UNIQUE_KEY visit",
                        "MISSING_INDEX visit",
                        "MISSING_INDEX vet_pet");
        assertThat(deepSync.checkSchema())
                .filteredOn(SchemaFinding::needsRepair)
                .flatMap(SchemaFinding::sql)
                .containsExactly(
                        "alter table owner add column heaviest integer",
                        "alter table owner add column pet_count integer default 0 not null",
                        "alter table pet add column bulk enum ('LARGE','SMALL') default 'SMALL' not null",
                        "alter table pet add column label varchar(255) default 'it''s new' not null",
                        "alter table pet add column latest_note varchar(255)",
                        "alter table vet add column caseload numeric(9,2) default 0");
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void aCascadeThatMeetsAMissingColumnPointsToTheCheck(Server server) {
        create(server, Clinic.BEFORE);
        start(Clinic.class);

        assertThatThrownBy(deepSync::repair)
                .isInstanceOf(InvalidDataAccessResourceUsageException.class)
                .hasMessageContaining("DeepSync.checkSchema()");
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void whatIsIgnoredIsLeftOutByAnyOfItsNames(Server server) {
        create(
                server,
                Clinic.BEFORE
                        + "; alter table visit add constraint visit_pet foreign key (pet_id) references pet (id)");
        start(
                Clinic.class,
                "deepsync.schema-check.ignore=Owner_Email, vet.licence, ticket, pet.name, pet_owner, visit_pet, vet_pet");

        assertThat(findings())
                .filteredOn(finding -> !finding.startsWith("MISSING_COLUMN"))
                .as("a key of which only one column is named")
                .containsExactly("UNIQUE_KEY pet");
    }

    @ParameterizedTest
    @EnumSource(names = "GALERA", mode = EnumSource.Mode.EXCLUDE)
    void theQueriesDoNotGrowWithTheTables(Server server) {
        create(server, Clinic.BEFORE);
        start(Clinic.class);
        int forFive = app.statementsOf(deepSync::checkSchema).size();
        start(Clinic.class, "deepsync.schema-check.ignore=pet, visit, vet, vet_pet");

        assertThat(app.statementsOf(deepSync::checkSchema)).hasSize(forFive).hasSizeLessThan(8);
    }

    /** Deletes row 1 and makes a new one with its name, twice over. A second live one is still refused. */
    private void reuseTwice(Class<?> type, IntFunction<Object> sameName) {
        for (int id : List.of(1, 11)) {
            remove(type, id);
            tx(() -> em.persist(sameName.apply(id + 10)));
        }
        assertThatThrownBy(() -> tx(() -> em.persist(sameName.apply(99))))
                .isInstanceOf(DataIntegrityViolationException.class);
    }

    private List<?> oldColumns() {
        return Clinic.ROWS_BEFORE.stream()
                .map(rows -> jdbc.queryForList("select " + rows + " order by 1, 2"))
                .toList();
    }
}

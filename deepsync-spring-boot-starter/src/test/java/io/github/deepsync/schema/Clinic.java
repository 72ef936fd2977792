package io.github.deepsync.schema;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Computed;
import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedBy;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Identified;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.annotations.SoftDeleteType;
import org.hibernate.type.YesNoConverter;

/** An application that has just been annotated, and the filled tables that it had before. */
class Clinic {

    static final String BEFORE = """
            create table owner (id integer primary key, email varchar(80) not null, constraint owner_email unique (email));
            create table pet (id integer primary key, name varchar(30), weight integer not null, owner_id integer,
              constraint pet_name unique (owner_id, name),
              constraint pet_owner foreign key (owner_id) references owner (id) on delete cascade);
            create table visit (id integer primary key, ticket varchar(9), note varchar(80), held_on date, pet_id integer);
            create unique index visit_ticket on visit (ticket);
            create table vet (id integer primary key, licence varchar(9) unique);
            create table vet_pet (vet_id integer not null, pet_id integer not null, primary key (vet_id, pet_id));
            insert into owner values (1, 'ann@example.com'), (2, 'bob@example.com');
            insert into pet values (1, 'Rex', 30, 1), (2, 'Tom', 4, 1), (3, 'Rex', 9, 2);
            insert into visit values (1, 'A', 'jab', '2026-01-05', 1), (2, 'B', 'cast', '2026-02-05', 1);
            insert into vet values (1, 'L1');
            insert into vet_pet values (1, 1), (1, 3)""";

    static final List<String> ROWS_BEFORE = List.of(
            "id, email from owner",
            "id, name, weight, owner_id from pet",
            "id, ticket, note, held_on, pet_id from visit",
            "id, licence from vet",
            "vet_id, pet_id from vet_pet");

    enum Size {
        SMALL,
        LARGE
    }

    @Entity(name = "Owner")
    static class Owner extends Identified {
        @Version
        int version;

        String email;

        @Deleted
        Instant deletedAt;

        @DeletedBy
        String deletedBy;

        @Syncable
        boolean active = true;

        @Rollup(function = Aggregate.COUNT, of = "pets")
        int petCount;

        @Rollup(function = Aggregate.MAX, of = "pets.weight")
        Integer heaviest;

        @SyncTo
        @OneToMany(mappedBy = "owner")
        List<Pet> pets = new ArrayList<>();
    }

    @Entity(name = "Pet")
    static class Pet extends Identified {
        String name;
        int weight;

        @Deleted
        @Convert(converter = YesNoConverter.class)
        boolean deleted;

        @DeletedByCascade
        boolean deletedByCascade;

        @Syncable
        boolean active = true;

        @Rollup(function = Aggregate.LAST, of = "visits.note", orderBy = "heldOn")
        String latestNote;

        @Computed("concat(name, ' of ', owner.email)")
        @Column(nullable = false)
        String label = "it's new";

        @Computed("case when weight > 20 then LARGE else SMALL end")
        @Enumerated(EnumType.STRING)
        @Column(nullable = false)
        Size bulk = Size.SMALL;

        @ManyToOne(fetch = FetchType.LAZY)
        Owner owner;

        @SyncTo
        @OneToMany(mappedBy = "pet")
        List<Visit> visits = new ArrayList<>();
    }

    @Entity(name = "Visit")
    static class Visit extends Identified {
        String ticket;
        String note;
        LocalDate heldOn;

        @Deleted
        long deleted;

        @DeletedByCascade
        @Column(columnDefinition = "boolean not null")
        boolean deletedByCascade;

        @ManyToOne(fetch = FetchType.LAZY)
        Pet pet;
    }

    @Entity(name = "Vet")
    @SoftDelete(strategy = SoftDeleteType.ACTIVE, columnName = "practising")
    static class Vet extends Identified {
        String licence;

        @Rollup(function = Aggregate.SUM, of = "patients.weight")
        @Column(precision = 9, scale = 2)
        BigDecimal caseload;

        @ManyToMany
        @JoinTable(
                name = "vet_pet",
                joinColumns = @JoinColumn(name = "vet_id"),
                inverseJoinColumns = @JoinColumn(name = "pet_id"))
        Set<Pet> patients = new HashSet<>();
    }
}

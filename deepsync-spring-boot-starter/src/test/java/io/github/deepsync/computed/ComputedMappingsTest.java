package io.github.deepsync.computed;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Computed;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Column;
import jakarta.persistence.Convert;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToOne;
import java.time.LocalDate;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.type.YesNoConverter;
import org.junit.jupiter.api.BeforeEach;

/** An expression reads through every kind of to-one reference, and gives every kind of value. */
class ComputedMappingsTest extends Contract {
    enum Size {
        SMALL,
        LARGE
    }

    @Embeddable
    static class Address {
        String street;

        @ManyToOne
        Country country;
    }

    @Entity(name = "Country")
    @SoftDelete
    static class Country extends Identified {
        @Column(unique = true)
        String code;

        String name;

        Size size;
    }

    @Entity(name = "Employer")
    @Inheritance(strategy = InheritanceType.JOINED)
    static class Employer extends Identified {
        String name;
    }

    @Entity(name = "Firm")
    static class Firm extends Employer {
        LocalDate founded;
    }

    @Entity(name = "Vehicle")
    @Inheritance(strategy = InheritanceType.TABLE_PER_CLASS)
    abstract static class Vehicle extends Identified {
        int wheels;
    }

    @Entity(name = "Car")
    static class Car extends Vehicle {}

    @Entity(name = "Bike")
    static class Bike extends Vehicle {}

    @Entity(name = "Passport")
    static class Passport extends Trashable {
        String number;

        @OneToOne(fetch = FetchType.LAZY)
        Person holder;
    }

    @Entity(name = "Person")
    static class Person extends Identified {
        String name;

        @Embedded
        Address address = new Address();

        @ManyToOne
        @JoinColumn(referencedColumnName = "code")
        Country birthplace;

        @ManyToOne(fetch = FetchType.LAZY)
        Firm firm;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinTable(name = "drives")
        Vehicle vehicle;

        @OneToOne(mappedBy = "holder")
        Passport passport;

        @Computed("address.street || ', ' || address.country.name || ' (born in ' || birthplace.name || ')'")
        String label;

        @Computed("name || ' at ' || firm.name")
        String job;

        @Computed("firm.founded + 1 year")
        LocalDate jubilee;

        @Computed("vehicle.wheels")
        Integer wheels;

        @Computed("passport.number")
        String passportNumber;

        @Convert(converter = YesNoConverter.class)
        @Computed("firm is not null")
        boolean employed;

        @Computed("not employed")
        Boolean available;

        @Enumerated(EnumType.STRING)
        @Computed("case when birthplace.size = LARGE then LARGE else coalesce(address.country.size, SMALL) end")
        Size size;
    }

    @BeforeEach
    void fill() {
        Country peru = with(new Country(), 1, country -> {
            country.code = "PE";
            country.name = "Peru";
        });
        Country chad = with(new Country(), 2, country -> {
            country.code = "TD";
            country.name = "Chad";
        });
        Firm firm = with(new Firm(), 1, each -> {
            each.name = "Acme";
            each.founded = LocalDate.of(2001, 2, 3);
        });
        Person ann = with(new Person(), 1, person -> {
            person.name = "Ann";
            person.address.street = "High St";
            person.address.country = peru;
            person.birthplace = chad;
            person.firm = firm;
        });
        save(
                peru,
                chad,
                firm,
                with(new Car(), 1, car -> car.wheels = 4),
                with(new Bike(), 2, bike -> bike.wheels = 2),
                ann);
    }

    @OnEachDatabase
    void referencesInAnEmbeddableAndByCodeAlsoOnceTheirRowsAreHidden() {
        edit(Country.class, 1, country -> country.name = "Bolivia");
        edit(Country.class, 2, country -> country.name = "Mali");
        assertThat(column(String.class, "label", "person")).containsExactly("High St, Bolivia (born in Mali)");
        remove(Country.class, 1);
        assertThat(column(String.class, "label", "person")).containsExactly("High St, Bolivia (born in Mali)");
    }

    @OnEachDatabase
    void bothTablesOfAJoinedSubclass() {
        edit(Firm.class, 1, firm -> firm.name = "Apex");
        assertThat(ids("person where job = 'Ann at Apex' and jubilee = date '2002-02-03' and employed = 'Y'"))
                .containsExactly(1);
        edit(Person.class, 1, person -> person.firm = null);
        assertThat(ids("person where jubilee is null and employed = 'N' and available = true"))
                .containsExactly(1);
    }

    @OnEachDatabase
    void aTableForEachSubclassBehindAJoinTable() {
        edit(Person.class, 1, person -> person.vehicle = find(Vehicle.class, 1));
        assertThat(column(Integer.class, "wheels", "person")).containsExactly(4);
        edit(Person.class, 1, person -> person.vehicle = find(Vehicle.class, 2));
        edit(Bike.class, 2, bike -> bike.wheels = 3);
        assertThat(column(Integer.class, "wheels", "person")).containsExactly(3);
    }

    @OnEachDatabase
    void theInverseSideOfAOneToOne() {
        tx(() -> em.persist(with(new Passport(), 1, passport -> passport.holder = find(Person.class, 1))));
        edit(Passport.class, 1, passport -> passport.number = "X1");
        assertThat(column(String.class, "passport_number", "person")).containsExactly("X1");
        deepSync.purge(Passport.class, 1);
        assertThat(ids("person where passport_number is null")).containsExactly(1);
    }

    @OnEachDatabase
    void anEnumThatIsStoredInAnotherWayThanWhatItReads() {
        assertThat(column(String.class, "size", "person")).containsExactly("SMALL");
        edit(Country.class, 1, country -> country.size = Size.LARGE);
        assertThat(column(String.class, "size", "person")).containsExactly("LARGE");
        assertThat(deepSync.verify().isClean()).isTrue();
    }
}

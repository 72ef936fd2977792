package io.github.deepsync.mappings;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.SyncTo;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Version;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.UpdateTimestamp;
import org.junit.jupiter.api.BeforeEach;

/** Embeddables beside cascades. Hibernate orders attributes by name, so the names here matter. */
class EmbeddablesTest extends Contract {

    private static final Instant LONG_AGO = Instant.parse("2020-01-01T00:00:00Z");

    @Embeddable
    static class Period {
        Instant opens = LONG_AGO;
        Instant closes = LONG_AGO;
    }

    @Embeddable
    static class Postal {
        String town = "Ghent";
        String road = "Quay";
    }

    @Embeddable
    static class Wide {
        String a;
        String b;
        String c;
        String d;
        String e;
        String f;
    }

    @Embeddable
    static class History {
        int revisions;
    }

    @Embeddable
    static class Touched {
        @UpdateTimestamp
        Instant touchedAt;
    }

    @Entity(name = "Landlord")
    static class Landlord extends Trashable {
        @Syncable
        boolean letting = true;

        String note;

        @Embedded
        History history = new History();

        @SyncTo
        @OneToMany(mappedBy = "landlord", cascade = CascadeType.ALL)
        List<Tenancy> tenancies = new ArrayList<>();

        @PreUpdate
        void revise() {
            history.revisions++;
        }
    }

    @Entity(name = "Tenancy")
    static class Tenancy extends Trashable {
        @UpdateTimestamp
        Instant amendedAt;

        @Embedded
        Period period = new Period();

        @Embedded
        Postal postal = new Postal();

        @Embedded
        Touched touched = new Touched();

        @Syncable
        boolean letting = true;

        @ManyToOne
        Landlord landlord;
    }

    @Entity(name = "Form")
    static class Form extends Trashable {
        @Embedded
        Wide wide;
    }

    @Entity(name = "Memo")
    static class Memo extends Trashable {
        String note;

        @Embedded
        History history = new History();

        @PreUpdate
        void revise() {
            history.revisions++;
        }
    }

    @Entity(name = "Agency")
    @SQLRestriction("id > 0")
    static class Agency extends Trashable {}

    @Entity(name = "Advert")
    static class Advert extends Trashable {
        @Version
        Integer version;

        @UpdateTimestamp
        Instant amendedAt;

        @ManyToOne
        Agency agency;

        @ElementCollection
        List<String> labels = new ArrayList<>();

        @Embedded
        History history = new History();

        @PreUpdate
        void revise() {
            history.revisions++;
        }
    }

    @BeforeEach
    void fill() {
        Landlord landlord = with(new Landlord(), 1);
        save(landlord, with(new Tenancy(), 1, tenancy -> tenancy.landlord = landlord));
    }

    @OnEachDatabase
    void aDeleteAndARestoreLeaveEmbeddedValuesAlone() {
        remove(Landlord.class, 1);
        deepSync.restore(Landlord.class, 1);

        assertEmbeddedValuesAreAsSaved();
    }

    @OnEachDatabase
    void soDoesASyncedValue() {
        edit(Landlord.class, 1, landlord -> landlord.letting = false);

        assertThat(ids("tenancy where not letting")).containsExactly(1);
        assertEmbeddedValuesAreAsSaved();
    }

    @OnEachDatabase
    void aCascadeMovesATimestampInsideAnEmbeddable() {
        jdbc.update("update tenancy set touched_at = '2020-01-01 00:00:00'");

        deepSync.delete(Tenancy.class, 1);

        assertThat(ids("tenancy where touched_at > '2021-01-01 00:00:00' and road = 'Quay'"))
                .containsExactly(1);
    }

    @OnEachDatabase
    void anEmbeddableMayBeWiderThanItsEntity() {
        save(with(new Form(), 1));

        remove(Form.class, 1);

        assertThat(ids("form where deleted_at is not null")).containsExactly(1);
    }

    @OnEachDatabase
    void whatACallbackWritesIntoAnEmbeddableIsStored() {
        save(with(new Memo(), 1));

        edit(Memo.class, 1, memo -> memo.note = "edited");
        edit(Landlord.class, 1, landlord -> landlord.note = "edited");

        assertThat(ids("memo where note = 'edited' and revisions = 1")).containsExactly(1);
        assertThat(ids("landlord where note = 'edited' and revisions = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void alsoWhenOnlyACollectionHasChanged() {
        save(with(new Advert(), 1));

        edit(Advert.class, 1, advert -> advert.labels.add("urgent"));

        assertThat(ids("advert where version = 1 and revisions = 1")).containsExactly(1);
    }

    private void assertEmbeddedValuesAreAsSaved() {
        edit(Tenancy.class, 1, tenancy -> {
            assertThat(List.of(tenancy.period.opens, tenancy.period.closes)).containsOnly(LONG_AGO);
            assertThat(List.of(tenancy.postal.town, tenancy.postal.road)).containsExactly("Ghent", "Quay");
        });
    }
}

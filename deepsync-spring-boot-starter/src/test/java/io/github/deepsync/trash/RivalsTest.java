package io.github.deepsync.trash;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeleteRule;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.ConstraintMode;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import java.util.List;
import java.util.Map;
import org.hibernate.Session;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.SQLRestriction;
import org.junit.jupiter.api.BeforeEach;

/** A deleted row loses its code only to a row that the same reference could lead to. Advert 1 is for country 1, "de". */
class RivalsTest extends Contract {

    @Entity(name = "Lookup")
    @SQLRestriction("org <> 'archive'")
    @FilterDef(name = "ours", applyToLoadByKey = true)
    @Filter(name = "ours", condition = "org = 'ours'")
    abstract static class Lookup extends Trashable {
        String code;
        String org;
    }

    @Entity(name = "Country")
    static class Country extends Lookup {}

    @Entity(name = "Tongue")
    static class Tongue extends Lookup {}

    @Entity(name = "Advert")
    static class Advert extends Trashable {
        @SyncFrom(onDelete = DeleteRule.ALWAYS)
        @ManyToOne
        @JoinColumn(
                name = "code",
                referencedColumnName = "code",
                foreignKey = @ForeignKey(ConstraintMode.NO_CONSTRAINT))
        Country country;
    }

    @Entity(name = "Clerk")
    static class Clerk extends Trashable {
        @NaturalId
        String badge;

        @ManyToOne(fetch = FetchType.LAZY)
        @JoinColumn(
                name = "boss",
                referencedColumnName = "badge",
                foreignKey = @ForeignKey(ConstraintMode.NO_CONSTRAINT))
        Clerk boss;
    }

    @BeforeEach
    void fill() {
        Map.of(
                        "lookup",
                        "dtype varchar(20), code varchar(20), org varchar(20)",
                        "clerk",
                        "badge varchar(20), boss varchar(20)")
                .forEach((table, columns) -> {
                    jdbc.execute("drop table " + table);
                    jdbc.execute("create table " + table
                            + " (id integer primary key, deleted_by_cascade boolean default false not null, deleted_at timestamp null, "
                            + columns + ")");
                });
        addLookup(1, "Country", "ours");
        jdbc.update("insert into advert (id, code, deleted_by_cascade) values (1, 'de', false)");
    }

    @OnEachDatabase
    void aRowOfAnotherSubclassIsNoSuccessor() {
        addLookup(2, "Tongue", "ours");

        remove(Country.class, 1);

        assertThat(ids("advert where deleted_by_cascade")).containsExactly(1);
        assertThat(deepSync.withDeleted(this::countriesShown)).containsOnly(1);
    }

    @OnEachDatabase
    void norIsOneThatARestrictionOrAFilterKeepsFromTheReference() {
        remove(Country.class, 1);
        addLookup(2, "Country", "archive");
        addLookup(3, "Country", "theirs");

        assertThat(deepSync.withDeleted(() -> {
                    em.unwrap(Session.class).enableFilter("ours");
                    return countriesShown();
                }))
                .containsOnly(1);
    }

    @OnEachDatabase
    @SuppressWarnings({"deprecation", "removal"}) // Hibernate 6.6 has no other way to load by natural id.
    void aNaturalIdStandsForTheSuccessorThoughItsPredecessorWasAskedFor() {
        jdbc.update("insert into clerk (id, badge, deleted_at) values (1, 'a', '2020-01-01 00:00:00'), (2, 'a', null)");

        tx(() -> {
            assertThat(em.find(Clerk.class, 1)).isNull();
            assertThat(em.unwrap(Session.class).bySimpleNaturalId(Clerk.class).load("a").id)
                    .isEqualTo(2);
        });
    }

    @OnEachDatabase({Server.H2, Server.POSTGRESQL, Server.MARIADB})
    void aBulkDeleteMayGoOverACodeOfItsOwnTable() {
        jdbc.update("insert into clerk (id, badge, boss) values (1, 'a', null), (2, 'b', 'a')");

        tx(() -> em.createQuery("delete from Clerk c where c.boss.id = 1").executeUpdate());

        assertThat(ids("clerk")).containsExactly(1);
    }

    private List<Integer> countriesShown() {
        Advert queried = em.createQuery("from Advert", Advert.class).getSingleResult();
        em.clear();
        return List.of(
                queried.country.id,
                find(Advert.class, 1).country.id,
                em.createQuery("select c.id from Advert a join a.country c", Integer.class)
                        .getSingleResult());
    }

    private void addLookup(int id, String type, String org) {
        jdbc.update("insert into lookup (id, dtype, code, org) values (?, ?, 'de', ?)", id, type, org);
    }
}

package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncReport;
import io.github.deepsync.SyncTo;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.annotations.SoftDeleteType;
import org.hibernate.type.YesNoConverter;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** One chain through every style: each type is the source of the next. */
class DeleteStylesTest extends Contract {

    private static final List<String> LIVE = List.of(
            "firm where not gone",
            "office where closed_at is null",
            "desk where removed = false",
            "drawer where in_use = 'Y'",
            "folder where binned is null",
            "page where torn_at is null");

    @MappedSuperclass
    abstract static class Flagged extends Identified {
        @DeletedByCascade
        boolean byCascade;

        String label;
    }

    @Entity(name = "Firm")
    @SQLDelete(sql = "update firm set gone = true where id = ?")
    @SQLRestriction("gone = false")
    static class Firm extends Flagged {
        @SoftDeleteMarker
        boolean gone;

        @SyncTo
        @OneToMany(mappedBy = "firm")
        List<Office> offices = new ArrayList<>();

        @SyncTo
        @OneToMany(mappedBy = "firm", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Permit> permits = new ArrayList<>();
    }

    @Entity(name = "Permit")
    @SQLDelete(sql = "update permit set revoked = true where id = ?")
    @SQLRestriction("revoked = false")
    static class Permit extends Flagged {
        @SoftDeleteMarker
        boolean revoked;

        @ManyToOne
        Firm firm;
    }

    @Entity(name = "Office")
    @SQLDelete(sql = "update office set closed_at = '2001-02-03 04:05:06' where id = ?")
    @SQLRestriction("closed_at is null")
    static class Office extends Flagged {
        @SoftDeleteMarker
        LocalDateTime closedAt;

        @ManyToOne
        Firm firm;

        @SyncTo
        @OneToMany(
                mappedBy = "office",
                cascade = {CascadeType.PERSIST, CascadeType.MERGE})
        List<Desk> desks = new ArrayList<>();
    }

    @Entity(name = "Desk")
    @SoftDelete(columnName = "removed")
    static class Desk extends Flagged {
        @ManyToOne
        Office office;
    }

    @Entity(name = "Drawer")
    @SoftDelete(columnName = "in_use", strategy = SoftDeleteType.ACTIVE, converter = YesNoConverter.class)
    static class Drawer extends Flagged {
        @SyncFrom
        @ManyToOne
        Desk desk;
    }

    @Entity(name = "Folder")
    static class Folder extends Flagged {
        @SoftDeleteMarker
        @jakarta.persistence.Column(name = "binned")
        OffsetDateTime deletedAt;

        @SyncFrom
        @ManyToOne
        Drawer drawer;
    }

    @Entity(name = "Page")
    static class Page extends Flagged {
        @SoftDeleteMarker
        Date tornAt;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Folder folder;
    }

    /** It has no flag. */
    @Entity(name = "Clip")
    static class Clip extends Identified {
        @SoftDeleteMarker
        Boolean lost;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Folder folder;
    }

    /** It is not deleted with its office, and has a version, so Hibernate would write all its columns. */
    @Entity(name = "Visitor")
    static class Visitor extends Identified {
        @Version
        int version;

        String name;

        @ManyToOne
        Office office;
    }

    interface Firms extends JpaRepository<Firm, Integer> {}

    @Configuration
    @EnableJpaRepositories(
            basePackageClasses = Firms.class,
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.ASSIGNABLE_TYPE, classes = Firms.class))
    static class Repositories {}

    @BeforeEach
    void fill() {
        Firm firm = with(new Firm(), 1);
        Office office = with(new Office(), 1, each -> each.firm = firm);
        Desk desk = with(new Desk(), 1, each -> each.office = office);
        Drawer drawer = with(new Drawer(), 1, each -> each.desk = desk);
        Folder folder = with(new Folder(), 1, each -> each.drawer = drawer);
        save(
                firm,
                office,
                desk,
                drawer,
                folder,
                with(new Page(), 1, page -> page.folder = folder),
                with(new Clip(), 1, clip -> clip.folder = folder),
                with(new Permit(), 1, permit -> permit.firm = firm),
                with(new Permit(), 2, permit -> permit.firm = firm),
                with(new Visitor(), 1, visitor -> visitor.office = office));
    }

    @OnEachDatabase
    void theBeanDeletesAndRestoresThroughEveryStyle() {
        deepSync.delete(Firm.class, 1);
        assertDeletedFrom(0);

        SyncReport report = deepSync.restore(Firm.class, 1);
        assertDeletedFrom(LIVE.size());
        assertThat(ids("clip where lost")).containsExactly(1);
        assertThat(report.toString()).contains("Clip rows were not restored", "@DeletedByCascade");
    }

    @OnEachDatabase
    void removeCascadesWithNothingLoaded() {
        tx(() -> em.remove(em.getReference(Firm.class, 1)));

        assertDeletedFrom(0);
    }

    @OnEachDatabase
    void removeCascadesWithEverythingLoaded() {
        tx(() -> {
            Folder folder = find(Folder.class, 1);
            Firm firm = find(Firm.class, 1);
            Office office = firm.offices.get(0);
            Desk desk = office.desks.get(0);
            em.remove(firm);

            assertThat(em.createQuery("from Drawer", Drawer.class).getResultList())
                    .isEmpty();
            assertThat(office.closedAt).isNotNull();
            assertThat(em.contains(desk)).isFalse();
            assertThat(em.find(Desk.class, 1)).isNull();
            office.label = "Edited";
            folder.label = "Edited";
        });

        assertDeletedFrom(0);
        assertThat(ids("office where firm_id = 1 and label = 'Edited'")).containsExactly(1);
        assertThat(ids("folder where drawer_id = 1 and label = 'Edited'")).containsExactly(1);
        assertThat(count("desk")).isEqualTo(1);
    }

    @OnEachDatabase
    void springDataDeletesCascade() {
        Firms firms = app.bean(Firms.class);

        firms.deleteById(1);
        assertDeletedFrom(0);

        deepSync.restore(Firm.class, 1);
        firms.delete(firms.findById(1).orElseThrow());
        assertDeletedFrom(0);
    }

    @OnEachDatabase
    void removingASoftDeleteEntityCascades() {
        remove(Desk.class, 1);
        assertDeletedFrom(2);

        deepSync.restore(Desk.class, 1);
        assertDeletedFrom(LIVE.size());
    }

    @OnEachDatabase
    void theTimeThatSqlDeleteGaveTheRootIsPassedOn() {
        remove(Office.class, 1);

        Instant given = LocalDateTime.parse("2001-02-03T04:05:06")
                .atZone(ZoneId.systemDefault())
                .toInstant();
        assertThat(find(Folder.class, 1).deletedAt.toInstant()).isEqualTo(given);
        assertThat(find(Page.class, 1).tornAt.toInstant()).isEqualTo(given);
    }

    @OnEachDatabase
    void whatJpaRemovedWithItsOwnerComesBackAndAnOrphanDoesNot() {
        edit(Firm.class, 1, firm -> firm.permits.removeIf(permit -> permit.id == 2));
        remove(Firm.class, 1);
        assertThat(ids("permit where revoked")).containsExactly(1, 2);

        deepSync.restore(Firm.class, 1);

        assertThat(ids("permit where not revoked and firm_id = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void removingAParentAndThenItsChildKeepsTheKeyBetweenThem() {
        tx(() -> {
            Office office = find(Office.class, 1);
            em.remove(office.firm);
            em.remove(office);
        });

        assertThat(ids("office where firm_id = 1 and closed_at is not null and not by_cascade"))
                .containsExactly(1);
    }

    @OnEachDatabase
    void aLiveChildOfAHiddenParentKeepsItsKey() {
        deepSync.delete(Firm.class, 1);

        edit(Visitor.class, 1, visitor -> visitor.name = "Edited");

        assertThat(ids("visitor where office_id = 1 and name = 'Edited'")).containsExactly(1);
    }

    @OnEachDatabase
    void aRemoveThatIsTakenBackDeletesNothing() {
        edit(Firm.class, 1, firm -> {
            em.remove(firm);
            em.persist(firm);
        });

        assertDeletedFrom(LIVE.size());
    }

    @OnEachDatabase
    void aPurgeRemovesHiddenRowsOfEveryStyle() {
        remove(Visitor.class, 1);
        deepSync.delete(Firm.class, 1);

        deepSync.purge(Firm.class, 1);

        assertThat(Stream.of("firm", "permit", "office", "desk", "drawer", "folder", "page", "clip")
                        .map(this::count))
                .containsOnly(0);
    }

    /** Every row is still there, and those from a position in the chain on are deleted. */
    private void assertDeletedFrom(int position) {
        for (int i = 0; i < LIVE.size(); i++) {
            assertThat(count(LIVE.get(i))).as(LIVE.get(i)).isEqualTo(i < position ? 1 : 0);
            assertThat(count(LIVE.get(i).split(" ", -1)[0])).isEqualTo(1);
        }
    }
}

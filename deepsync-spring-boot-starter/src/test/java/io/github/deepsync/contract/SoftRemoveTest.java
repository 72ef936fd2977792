package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SyncTo;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SoftDelete;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

/** A soft delete keeps every link, however it is asked for, and leaves the application's loops alone. */
class SoftRemoveTest extends Contract {
    @Entity(name = "Binder")
    @SQLDelete(sql = "update binder set deleted_at = current_timestamp where id = ?")
    @SQLRestriction("deleted_at is null")
    static class Binder extends Deletable {
        @SyncTo
        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinColumn(name = "binder_id")
        List<Sheet> sheets = new ArrayList<>();

        @SyncTo
        @OneToMany(mappedBy = "binder")
        List<Tab> tabs = new ArrayList<>();

        @SyncTo
        @ManyToMany
        Set<Stamp> stamps = new HashSet<>();

        @ManyToMany
        Set<Colour> colours = new HashSet<>();

        @ElementCollection
        Set<String> labels = new HashSet<>();

        @ManyToOne
        @JoinTable(name = "binder_cover")
        Colour cover;
    }

    @Entity(name = "Sheet")
    @SQLDelete(sql = "update sheet set deleted_at = current_timestamp where id = ?")
    @SQLRestriction("deleted_at is null")
    static class Sheet extends Deletable {}

    @Entity(name = "Tab")
    @SQLDelete(sql = "update tab set deleted_at = current_timestamp where id = ?")
    @SQLRestriction("deleted_at is null")
    static class Tab extends Deletable {
        @ManyToOne
        Binder binder;
    }

    @Entity(name = "Stamp")
    @SoftDelete
    static class Stamp extends Identified {
        @DeletedByCascade
        boolean deletedByCascade;

        @ElementCollection
        Set<String> inks = new HashSet<>(Set.of("red"));
    }

    @Entity(name = "Colour")
    static class Colour extends Identified {}

    interface Binders extends JpaRepository<Binder, Integer> {}

    @Configuration
    @EnableJpaRepositories(
            basePackageClasses = Binders.class,
            considerNestedRepositories = true,
            includeFilters = @ComponentScan.Filter(type = FilterType.ASSIGNABLE_TYPE, classes = Binders.class))
    static class Repositories {}

    @BeforeEach
    void fill() {
        tx(() -> {
            Binder binder = with(new Binder(), 1, each -> each.labels.add("tax"));
            for (int id = 1; id <= 3; id++) {
                binder.sheets.add(with(new Sheet(), id));
                binder.stamps.add(em.merge(with(new Stamp(), id)));
                binder.colours.add(em.merge(with(new Colour(), id)));
                binder.tabs.add(with(new Tab(), id, tab -> tab.binder = binder));
            }
            binder.cover = find(Colour.class, 1);
            em.persist(binder);
            binder.tabs.forEach(em::persist);
        });
    }

    @OnEachDatabase
    void aRestoreIsExactAfterEveryWayOfDeleting() {
        Binders binders = app.bean(Binders.class);
        List<Runnable> ways = List.of(
                () -> binders.deleteById(1),
                () -> binders.delete(with(new Binder(), 1)),
                () -> binders.delete(binders.findById(1).orElseThrow()),
                binders::deleteAll,
                () -> tx(() -> em.remove(em.getReference(Binder.class, 1))),
                () -> edit(Binder.class, 1, binder -> {
                    Stream.of(binder.sheets, binder.stamps, binder.labels).forEach(Hibernate::initialize);
                    em.remove(binder);
                    em.flush();
                    find(Colour.class, 1);
                }));
        for (Runnable way : ways) {
            way.run();
            assertThat(live()).as("after way " + ways.indexOf(way)).containsOnly(0);

            deepSync.restore(Binder.class, 1);
            assertThat(live()).as("restored after way " + ways.indexOf(way)).containsOnly(3);
            assertThat(Stream.of(
                                    "sheet where binder_id = 1",
                                    "binder_stamps",
                                    "binder_colours",
                                    "binder_labels",
                                    "binder_cover")
                            .map(this::count))
                    .containsExactly(3, 3, 3, 1, 1);
        }
    }

    @OnEachDatabase
    void theCollectionsOfASoftDeleteEntityStayToo() {
        remove(Stamp.class, 1);
        deepSync.restore(Stamp.class, 1);

        edit(Stamp.class, 1, stamp -> assertThat(stamp.inks).containsExactly("red"));
    }

    @OnEachDatabase
    void whatTheApplicationTookOutFirstIsUnlinked() {
        edit(Binder.class, 1, binder -> {
            binder.stamps.removeIf(stamp -> stamp.id == 1);
            binder.colours = new HashSet<>();
            em.remove(binder);
        });

        assertThat(ids("stamp where not deleted")).containsExactly(1);
        assertThat(Stream.of("binder_stamps", "binder_colours").map(this::count))
                .containsExactly(2, 0);
    }

    @OnEachDatabase
    void soIsWhatItTookOutBetweenSavingACopyAndDeletingIt() {
        Binder copy = find(Binder.class, 1);
        tx(() -> {
            Binder merged = em.merge(copy);
            merged.colours.clear();
            em.remove(merged);
        });

        assertThat(count("binder_colours")).isZero();
    }

    @OnEachDatabase
    void aLiveRowCanStillLetGoOfALinkInAJoinTable() {
        edit(Binder.class, 1, binder -> binder.cover = null);

        assertThat(count("binder_cover")).isZero();
    }

    @OnEachDatabase
    void aKeptLinkDoesNotStandInTheWayOfDestroyingItsOtherEnd() {
        tx(() -> {
            em.remove(find(Colour.class, 2));
            em.remove(find(Binder.class, 1));
        });
        remove(Colour.class, 1);

        assertThat(ids("colour")).containsExactly(3);
        assertThat(count("binder_colours")).isOne();
    }

    @OnEachDatabase
    void aPreviewCountsWhatJpaRemovesWithTheOwner() {
        assertThat(deepSync.preview(() -> em.remove(find(Binder.class, 1))).count(Sheet.class))
                .isEqualTo(3);
    }

    @OnEachDatabase
    void aLoopThatDeletesAndQueriesReachesEveryElement() {
        edit(Binder.class, 1, binder -> {
            for (Tab tab : binder.tabs) {
                em.remove(tab);
                em.createQuery("from Tab", Tab.class).getResultList();
            }
            for (Stamp stamp : binder.stamps) {
                em.remove(stamp);
                em.flush();
            }
            assertThat(binder.tabs).hasSize(3);
        });

        assertThat(live()).containsExactly(3, 0, 0);
        assertThat(count("binder_stamps")).isEqualTo(3);
    }

    @OnEachDatabase
    void soDoesOneThatCallsTheBean() {
        edit(Binder.class, 1, binder -> {
            for (Sheet sheet : binder.sheets) {
                deepSync.purge(Sheet.class, sheet.id);
            }
            for (Stamp stamp : binder.stamps) {
                deepSync.delete(Stamp.class, stamp.id);
            }
        });

        assertThat(live()).containsExactly(0, 3, 0);
    }

    @OnEachDatabase
    void anOwnerCanBeRefreshedAfterItsLoadedChildWasDeleted() {
        edit(Binder.class, 1, binder -> {
            Hibernate.initialize(binder.sheets);
            deepSync.delete(Sheet.class, 1);
            em.refresh(binder);
            assertThat(binder.sheets).hasSize(2);
        });
    }

    private Stream<Integer> live() {
        return Stream.of("sheet where deleted_at is null", "tab where deleted_at is null", "stamp where not deleted")
                .map(this::count);
    }
}

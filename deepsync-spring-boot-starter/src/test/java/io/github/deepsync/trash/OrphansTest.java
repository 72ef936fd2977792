package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/**
 * An orphan stays live if it has a parent when the transaction ends, whatever was read or flushed on the way. Folder 1
 * has sheet 1, cover 1 and contents 1. Folder 2 and tray 1 are empty, and binder 1 has sheet 2.
 */
class OrphansTest extends Contract {

    @Entity(name = "Folder")
    static class Folder extends Trashable {
        @OneToMany(mappedBy = "folder", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Sheet> sheets = new ArrayList<>();

        @ManyToOne(fetch = FetchType.LAZY)
        Folder parent;

        @OneToMany(mappedBy = "parent", cascade = CascadeType.ALL)
        List<Folder> folders = new ArrayList<>();

        @OneToOne(cascade = CascadeType.ALL, orphanRemoval = true)
        Cover cover;

        @OneToOne(mappedBy = "folder", cascade = CascadeType.ALL, orphanRemoval = true)
        Contents contents;
    }

    @Entity(name = "Tray")
    static class Tray extends Trashable {
        @OneToMany(mappedBy = "tray", cascade = CascadeType.ALL)
        List<Sheet> sheets = new ArrayList<>();
    }

    /** It cannot be soft-deleted. */
    @Entity(name = "Binder")
    static class Binder extends Identified {
        @OneToMany(mappedBy = "binder", cascade = CascadeType.ALL, orphanRemoval = true)
        List<Sheet> sheets = new ArrayList<>();
    }

    @Entity(name = "Sheet")
    static class Sheet extends Trashable {
        @ManyToOne
        Folder folder;

        @ManyToOne
        Tray tray;

        @ManyToOne
        Binder binder;
    }

    @Entity(name = "Cover")
    static class Cover extends Trashable {}

    @Entity(name = "Contents")
    static class Contents extends Trashable {
        @OneToOne
        Folder folder;
    }

    @Entity(name = "Price")
    static class Price extends Identified {}

    @BeforeEach
    void fill() {
        save(
                with(new Folder(), 1, folder -> {
                    folder.sheets.add(with(new Sheet(), 1, sheet -> sheet.folder = folder));
                    folder.cover = with(new Cover(), 1);
                    folder.contents = with(new Contents(), 1, contents -> contents.folder = folder);
                }),
                with(new Folder(), 2),
                with(new Tray(), 1),
                with(
                        new Binder(),
                        1,
                        binder -> binder.sheets.add(with(new Sheet(), 2, sheet -> sheet.binder = binder))));
    }

    @OnEachDatabase
    void theNewParentsListMayBeReadAfterTheMove() {
        tx(() -> assertThat(file(takeSheet(), find(Folder.class, 2)).sheets).hasSize(1));

        assertThat(ids("sheet where deleted_at is null and folder_id = 2")).containsExactly(1);
    }

    @OnEachDatabase
    void theNewParentMayBeSavedOnlyByTheFlush() {
        edit(Folder.class, 1, folder -> find(Folder.class, 2)
                .folders
                .add(file(takeSheet(), with(new Folder(), 3, added -> added.parent = find(Folder.class, 2)))));

        assertThat(ids("sheet where deleted_at is null and folder_id = 3")).containsExactly(1);
    }

    @OnEachDatabase
    void orphansMayReturnToTheirParentAfterAQuery() {
        edit(Folder.class, 1, folder -> {
            Sheet sheet = takeSheet();
            Cover cover = folder.cover;
            Contents contents = folder.contents;
            folder.cover = null;
            folder.contents = null;
            lookUpAPrice();
            file(sheet, folder);
            folder.cover = cover;
            folder.contents = contents;
        });

        assertThat(ids("sheet where deleted_at is null and folder_id = 1")).containsExactly(1);
        assertThat(count("cover where deleted_at is null") + count("contents where deleted_at is null"))
                .isEqualTo(2);
    }

    @OnEachDatabase
    void aOneToOneMayGoToAnotherOwnerWhicheverSideHasTheKey() {
        edit(Folder.class, 1, from -> {
            Folder to = find(Folder.class, 2);
            to.cover = from.cover;
            to.contents = from.contents;
            to.contents.folder = to;
            from.cover = null;
            from.contents = null;
        });

        assertThat(ids("cover where deleted_at is null")).containsExactly(1);
        assertThat(ids("contents where deleted_at is null and folder_id = 2")).containsExactly(1);
    }

    @OnEachDatabase
    void aParentOfAnotherKindTakesItWithoutTheKeyThatWasKeptForARestore() {
        for (Runnable between : List.<Runnable>of(() -> {}, this::lookUpAPrice, em::flush)) {
            jdbc.update("update sheet set folder_id = 1, tray_id = null where id = 1");

            tx(() -> {
                Sheet sheet = takeSheet();
                between.run();
                sheet.tray = find(Tray.class, 1);
                sheet.tray.sheets.add(sheet);
                assertThat(sheet.tray.sheets).hasSize(1);
            });

            assertThat(ids("sheet where deleted_at is null and folder_id is null and tray_id = 1"))
                    .containsExactly(1);
        }
    }

    @OnEachDatabase
    void oneThatWasRestoredMeanwhileKeepsThatKey() {
        tx(() -> {
            Sheet sheet = takeSheet();
            deepSync.restore(Sheet.class, 1);
            sheet.tray = find(Tray.class, 1);
            sheet.tray.sheets.add(sheet);
        });

        assertThat(ids("sheet where deleted_at is null and folder_id = 1 and tray_id = 1"))
                .containsExactly(1);
    }

    @OnEachDatabase
    void theFormerParentMayBeDestroyed() {
        edit(Binder.class, 1, binder -> {
            Sheet sheet = binder.sheets.remove(0);
            sheet.binder = null;
            file(sheet, find(Folder.class, 2));
            em.remove(binder);
        });

        assertThat(ids("sheet where deleted_at is null and folder_id = 2")).containsExactly(2);
    }

    @OnEachDatabase
    void anOwnerThatHadItAllAlongDoesNotKeepIt() {
        jdbc.update("update sheet set tray_id = 1, binder_id = 1");

        tx(() -> {
            assertThat(find(Tray.class, 1).sheets).hasSize(2);
            assertThat(find(Binder.class, 1).sheets).hasSize(2);
            takeSheet();
            em.flush();
        });

        assertThat(ids("sheet where deleted_at is not null and folder_id = 1")).containsExactly(1);
    }

    @OnEachDatabase
    void norDoesANewParentKeepOneThatWasAlsoRemoved() {
        tx(() -> {
            Sheet sheet = takeSheet();
            lookUpAPrice();
            em.remove(sheet);
            file(sheet, find(Folder.class, 2));
        });

        assertThat(ids("sheet where deleted_at is not null")).containsExactly(1);
    }

    private Sheet takeSheet() {
        Sheet sheet = find(Folder.class, 1).sheets.remove(0);
        sheet.folder = null;
        return sheet;
    }

    private static Folder file(Sheet sheet, Folder folder) {
        sheet.folder = folder;
        folder.sheets.add(sheet);
        return folder;
    }

    /** Hibernate goes through the session, and finds that it need not write. */
    private void lookUpAPrice() {
        em.createQuery("from Price", Price.class).getResultList();
    }
}

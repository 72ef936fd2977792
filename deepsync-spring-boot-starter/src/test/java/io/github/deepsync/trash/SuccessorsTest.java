package io.github.deepsync.trash;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeleteRule;
import io.github.deepsync.Deleted;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.ConstraintMode;
import jakarta.persistence.Entity;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import org.junit.jupiter.api.BeforeEach;

/** A reference by a code, which dock 2 held before it was deleted and dock 1 holds now. Pallet 1 refers to it. */
class SuccessorsTest extends Contract {

    @Entity(name = "Dock")
    static class Dock extends Identified {
        String code = "north";

        @Deleted
        long deleted;

        @Syncable
        boolean open = true;
    }

    @Entity(name = "Pallet")
    static class Pallet extends Trashable {
        @Syncable
        boolean open = true;

        @SyncFrom(onDelete = DeleteRule.ALWAYS)
        @ManyToOne
        @JoinColumn(
                name = "code",
                referencedColumnName = "code",
                foreignKey = @ForeignKey(ConstraintMode.NO_CONSTRAINT))
        Dock dock;
    }

    @BeforeEach
    void fill() {
        jdbc.execute("drop table dock");
        jdbc.execute(
                "create table dock (id integer primary key, code varchar(20), deleted bigint not null, open boolean not null, unique (code, deleted))");
        save(with(new Dock(), 2));
        remove(Dock.class, 2);
        Dock successor = with(new Dock(), 1);
        save(successor, with(new Pallet(), 1, pallet -> pallet.dock = successor));
    }

    @OnEachDatabase
    void theReferenceShowsTheLiveRow() {
        assertThat(find(Pallet.class, 1).dock.id).isOne();
        assertThat(em.createQuery("from Pallet", Pallet.class).getSingleResult().dock.id)
                .isOne();
        assertThat(em.createQuery("select d.id from Pallet p join p.dock d", Integer.class)
                        .getResultList())
                .containsExactly(1);
    }

    @OnEachDatabase
    void purgingTheFormerRowLeavesTheSuccessorsChild() {
        deepSync.purge(Dock.class, 2);

        assertThat(ids("pallet where code = 'north' and deleted_at is null")).containsExactly(1);
        assertThat(deepSync.verify().differences(Pallet.class)).isZero();
    }

    @OnEachDatabase
    void soDoesItWhileTheSuccessorIsInTheTrashWithThatChild() {
        remove(Dock.class, 1);
        assertThat(ids("pallet where deleted_by_cascade")).containsExactly(1);

        deepSync.purge(Dock.class, 2);
        deepSync.restore(Dock.class, 1);

        assertThat(ids("pallet where deleted_at is null")).containsExactly(1);
    }

    @OnEachDatabase
    void theChildFollowsTheSuccessorIntoTheTrashAndBack() {
        edit(Dock.class, 1, dock -> dock.open = false);
        remove(Dock.class, 1);
        assertThat(deepSync.withDeleted(() -> find(Pallet.class, 1).dock.id)).isOne();

        deepSync.restore(Dock.class, 1);

        assertThat(ids("pallet where not open and deleted_at is null")).containsExactly(1);
    }
}

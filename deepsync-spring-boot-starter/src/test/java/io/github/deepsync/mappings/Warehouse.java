package io.github.deepsync.mappings;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Deleted;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SourceDeletedException;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import jakarta.persistence.Basic;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import java.time.Instant;
import java.util.Set;
import org.hibernate.Hibernate;

/** The cases of {@link EnhancedEntitiesTest}, which loads this class anew. Bin 1 is off, under shelf 1, which is on. */
public class Warehouse extends Contract {

    @Entity(name = "Shelf")
    public static class Shelf {
        @Id
        int id;

        @Deleted
        Instant deletedAt;

        @Syncable
        boolean active;

        @Syncable
        @Basic(fetch = FetchType.LAZY)
        String label;

        @Basic(fetch = FetchType.LAZY)
        String note;

        @OneToOne(mappedBy = "shelf", fetch = FetchType.LAZY, orphanRemoval = true)
        Sign sign;

        @OneToMany(mappedBy = "shelf")
        Set<Bin> bins;

        Sign getSign() {
            return sign;
        }

        void setActive(boolean active) {
            this.active = active;
        }

        void setLabel(String label) {
            this.label = label;
        }
    }

    @Entity(name = "Bin")
    public static class Bin {
        @Id
        int id;

        @Deleted
        Instant deletedAt;

        @DeletedByCascade
        boolean deletedByCascade;

        @Syncable
        boolean active;

        @Syncable
        String label;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Shelf shelf;

        void setShelf(Shelf shelf) {
            this.shelf = shelf;
        }
    }

    @Entity(name = "Sign")
    public static class Sign {
        @Id
        int id;

        @Deleted
        Instant deletedAt;

        @DeletedByCascade
        boolean deletedByCascade;

        @OneToOne(fetch = FetchType.LAZY)
        Shelf shelf;
    }

    public void fill() {
        jdbc.update("insert into shelf (id, active, label) values (1, true, 'top'), (2, true, 'low')");
        jdbc.update(
                "insert into bin (id, shelf_id, active, label, deleted_by_cascade) values (1, 1, false, 'own', false)");
    }

    public void aReferenceCannotMoveUnderADeletedSource() {
        deepSync.delete(Shelf.class, 2);

        failure(
                SourceDeletedException.class,
                () -> tx(() -> em.getReference(Bin.class, 1).setShelf(em.getReference(Shelf.class, 2))));

        assertThat(ids("bin where shelf_id = 1")).containsExactly(1);
    }

    public void theSameValueOnAReferenceIsNoChange() {
        tx(() -> {
            Shelf shelf = em.getReference(Shelf.class, 1);
            shelf.setActive(true);
            assertThat(Hibernate.isInitialized(shelf)).isFalse();
        });

        assertThat(ids("bin where not active")).containsExactly(1);
    }

    public void norIsItOnAnUnreadLazyAttribute() {
        edit(Shelf.class, 1, shelf -> shelf.setLabel("top"));
        tx(() -> em.getReference(Shelf.class, 1).setLabel("top"));

        assertThat(column(String.class, "label", "bin")).containsExactly("own");
    }

    /** Bean Validation checks only what is loaded. */
    public void settingALazyAttributeOfAReferenceLoadsItsGroupAsUsual() {
        tx(() -> {
            Shelf shelf = em.getReference(Shelf.class, 1);
            shelf.setLabel("new");
            em.flush();

            assertThat(Hibernate.isPropertyInitialized(shelf, "note")).isTrue();
        });
    }

    public void aQueryThatFetchesMoreOfItsOwnerDoesNotRevealADeletedPartner() {
        jdbc.update("insert into sign (id, shelf_id, deleted_by_cascade) values (1, 1, false)");

        tx(() -> {
            Shelf shelf = em.find(Shelf.class, 1);
            em.remove(em.find(Sign.class, 1));
            em.createQuery("from Shelf s join fetch s.bins", Shelf.class).getResultList();

            assertThat(shelf.getSign()).isNull();
        });

        assertThat(ids("sign where shelf_id = 1 and deleted_at is not null")).containsExactly(1);
    }

    public void anotherValueIs() {
        tx(() -> em.getReference(Shelf.class, 1).setLabel("new"));

        assertThat(column(String.class, "label", "shelf where active")).containsExactly("new", "low");
        assertThat(column(String.class, "label", "bin")).containsExactly("new");
    }
}

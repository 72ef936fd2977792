package io.github.deepsync.mappings;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import jakarta.persistence.Basic;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Version;
import java.util.List;
import java.util.function.Consumer;
import org.hibernate.Hibernate;

/** Entities that are used through their methods, as proxies and enhanced classes need. */
public class Accessors {

    @Embeddable
    public static class Status {
        @Syncable(name = "open")
        private boolean visible = true;

        @SoftDeleteMarker
        boolean gone;

        @DeletedByCascade
        boolean byCascade;

        String note = "kept";

        public boolean isVisible() {
            return visible;
        }
    }

    /** Property access. */
    @Entity(name = "Shelf")
    public static class Shelf {
        private int key;
        private boolean state = true;
        private boolean removed;
        private String story;

        @Id
        public int getId() {
            return key;
        }

        public void setId(int id) {
            key = id;
        }

        @Syncable
        public boolean isOpen() {
            return state;
        }

        public void setOpen(boolean open) {
            state = open;
        }

        @SoftDeleteMarker
        public boolean isGone() {
            return removed;
        }

        public void setGone(boolean gone) {
            removed = gone;
        }

        @Syncable
        public String getBlurb() {
            return story;
        }

        public void setBlurb(String blurb) {
            story = blurb;
        }
    }

    @Entity(name = "Book")
    public static class Book {
        @Id
        private int id;

        @Version
        private int version;

        String title;

        @Embedded
        private Status status = new Status();

        @Syncable
        @Basic(fetch = FetchType.LAZY)
        private String blurb;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        private Shelf shelf;

        public Status getStatus() {
            return status;
        }

        public String getBlurb() {
            return blurb;
        }

        public Shelf getShelf() {
            return shelf;
        }

        public void setTitle(String title) {
            this.title = title;
        }
    }

    /** The test's own code, which must come from the same class loader as the entities. */
    public static class Script extends Contract implements Consumer<App> {

        @Override
        public void accept(App running) {
            connect(running);
            jdbc.update("insert into shelf (id, open, gone) values (1, true, false)");
            jdbc.update(
                    "insert into book (id, version, visible, gone, by_cascade, note, shelf_id) select n, 0, true, false, false, 'kept', 1 from "
                            + app.server.numbers(3));
            tx(() -> {
                Book loaded = em.find(Book.class, 1);
                Book untouched = em.find(Book.class, 2);
                Book reference = em.getReference(Book.class, 3);
                assertThat(Hibernate.isInitialized(loaded.getShelf())).isFalse();
                loaded.getShelf().setOpen(false);
                loaded.getShelf().setBlurb("New");
                em.flush();

                assertThat(Hibernate.isInitialized(reference)).isFalse();
                assertThat(List.of(loaded, untouched, reference))
                        .noneMatch(book -> book.getStatus().isVisible())
                        .allMatch(book -> book.getBlurb().equals("New"));
                loaded.setTitle("Edited");
            });
            assertThat(column(Integer.class, "version", "book where not visible and blurb = 'New' and note = 'kept'"))
                    .containsExactly(2, 1, 1);

            tx(() -> em.find(Book.class, 1).getShelf().setGone(true));
            assertThat(count("book where gone and by_cascade")).isEqualTo(3);
            tx(() -> em.getReference(Shelf.class, 1).setGone(false));
            assertThat(count("book where gone")).isZero();
        }
    }
}

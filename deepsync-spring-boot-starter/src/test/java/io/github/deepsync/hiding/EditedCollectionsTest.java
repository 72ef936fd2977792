package io.github.deepsync.hiding;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.data.SoftDeleteRepository;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapKeyColumn;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderColumn;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.data.jpa.repository.support.JpaEntityInformation;
import org.springframework.data.jpa.repository.support.SimpleJpaRepository;
import org.springframework.data.repository.NoRepositoryBean;

/** Collections are edited, counted and loaded around their deleted members. */
class EditedCollectionsTest extends Contract {

    @Entity(name = "Box")
    static class Box extends Trashable {
        @OneToMany(mappedBy = "box", cascade = CascadeType.ALL, orphanRemoval = true)
        @OrderColumn(name = "place")
        List<Card> cards = new ArrayList<>();

        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinColumn(name = "box_id")
        Set<Clip> clips = new HashSet<>();

        @ManyToMany
        Set<Label> labels = new HashSet<>();

        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinTable(name = "box_option")
        @MapKeyColumn(name = "slot")
        Map<String, Label> options = new HashMap<>();

        @OneToOne(mappedBy = "box", cascade = CascadeType.ALL, orphanRemoval = true)
        Lid lid;
    }

    @Entity(name = "Card")
    static class Card extends Trashable {
        @ManyToOne
        Box box;
    }

    @Entity(name = "Clip")
    static class Clip extends Trashable {}

    @Entity(name = "Stamp")
    static class Stamp extends Trashable {
        @ManyToOne(cascade = CascadeType.PERSIST)
        Card card;
    }

    @Entity(name = "Lid")
    static class Lid extends Trashable {
        @OneToOne
        Box box;
    }

    @Entity(name = "Label")
    static class Label extends Trashable {
        @ManyToOne
        Label parent;

        @OneToMany(mappedBy = "parent", fetch = FetchType.EAGER)
        Set<Label> children = new HashSet<>();
    }

    @NoRepositoryBean
    interface Base<T> extends JpaRepository<T, Integer>, SoftDeleteRepository<T, Integer> {}

    interface Labels extends Base<Label> {}

    static class Guarded<T, I> extends SimpleJpaRepository<T, I> {
        Guarded(JpaEntityInformation<T, ?> entity, EntityManager manager) {
            super(entity, manager);
        }

        @Override
        public void deleteAllById(Iterable<? extends I> ids) {
            throw new UnsupportedOperationException("one at a time");
        }
    }

    @Configuration
    @EnableJpaRepositories(considerNestedRepositories = true, repositoryBaseClass = Guarded.class)
    static class Repositories {}

    @BeforeEach
    void fill() {
        Label one = with(new Label(), 1);
        Label two = with(new Label(), 2, label -> label.parent = one);
        Box box = with(new Box(), 1, filled -> filled.labels.addAll(List.of(one, two)));
        IntStream.of(1, 2).forEach(id -> box.cards.add(with(new Card(), id, card -> card.box = box)));
        box.options.put("k", with(new Label(), 3));
        box.lid = with(new Lid(), 1, lid -> lid.box = box);
        save(one, two, box, with(new Box(), 2));
    }

    @OnEachDatabase
    void anOrphanThatMovesToAnotherParentStaysLive() {
        tx(() -> {
            Box from = find(Box.class, 1);
            Box to = find(Box.class, 2);
            Card card = from.cards.remove(0);
            card.box = to;
            to.cards.add(card);
        });
        assertThat(column(Integer.class, "box_id", "card where deleted_at is null"))
                .containsExactly(2, 1);
    }

    @OnEachDatabase
    void soDoesOneWhoseKeyTheCollectionsWriteWhicheverParentIsLoadedFirst() {
        edit(Box.class, 1, box -> box.clips.add(with(new Clip(), 1)));
        for (int to : List.of(2, 1)) {
            tx(() -> {
                List<Box> boxes = List.of(find(Box.class, 1), find(Box.class, 2));
                Clip clip = find(Clip.class, 1);
                boxes.get(2 - to).clips.remove(clip);
                boxes.get(to - 1).clips.add(clip);
            });
            assertThat(column(Integer.class, "box_id", "clip where deleted_at is null"))
                    .containsExactly(to);
        }
    }

    @OnEachDatabase
    void aCascadeFromSomethingThatRefersToAnOrphanDoesNotKeepIt() {
        tx(() -> em.persist(with(new Stamp(), 1, stamp -> stamp.card = find(Card.class, 1))));
        edit(Box.class, 1, box -> {
            find(Stamp.class, 1);
            box.cards.remove(0);
            em.flush();
        });
        assertThat(ids("card where deleted_at is null")).containsExactly(2);
    }

    @OnEachDatabase
    void soDoOrphansThatArePutBackAfterAFlush() {
        edit(Box.class, 1, box -> {
            List<Card> cards = List.copyOf(box.cards);
            box.cards.clear();
            em.flush();
            box.cards.addAll(cards);
        });
        assertThat(ids("card where deleted_at is null")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void aRestoredRowReturnsToTheEndOfAListThatHasClosedUp() {
        edit(Box.class, 1, box -> box.cards.remove(0));
        deepSync.restore(Card.class, 1);
        tx(() ->
                assertThat(find(Box.class, 1).cards).extracting(card -> card.id).containsExactly(2, 1));
    }

    @OnEachDatabase
    void sizeAndMemberOfLeaveDeletedRowsOut() {
        deepSync.delete(Label.class, 2);
        assertThat(em.createQuery("select size(b.labels) from Box b where b.id = 1", Integer.class)
                        .getSingleResult())
                .isOne();
        tx(() -> assertThat(em.createQuery("from Box b where :label member of b.labels", Box.class)
                        .setParameter("label", em.getReference(Label.class, 2))
                        .getResultList())
                .isEmpty());
    }

    @OnEachDatabase
    void theKeyOfAMapCanBeUsedAgain() {
        edit(Box.class, 1, box -> box.options.put("k", with(new Label(), 4)));
        edit(Box.class, 1, box -> box.options.remove("k"));
        edit(Box.class, 1, box -> box.options.put("k", with(new Label(), 5)));
        assertThat(ids("label where deleted_at is not null")).containsExactly(3, 4);
        tx(() -> assertThat(find(Box.class, 1).options.get("k").id).isEqualTo(5));
    }

    @OnEachDatabase
    void aDeletedOneToOneCanBeReplaced() {
        deepSync.delete(Lid.class, 1);
        edit(Box.class, 1, box -> box.lid = with(new Lid(), 2, lid -> lid.box = box));
        assertThat(ids("lid where box_id = 1")).containsExactly(2);
    }

    @OnEachDatabase
    void listingTheTrashLeavesNoDeletedRowInACollection() {
        deepSync.delete(Label.class, 2);
        tx(() -> {
            assertThat(app.bean(Labels.class).findDeleted(Pageable.unpaged())).hasSize(1);
            assertThat(find(Label.class, 1).children).isEmpty();
        });
    }

    @OnEachDatabase
    void aPurgeSkipsARowThatAnUnmappedTableRefersTo() {
        save(with(new Label(), 8), with(new Label(), 9));
        jdbc.execute("create table sticker (label_id integer, foreign key (label_id) references label (id))");
        try {
            jdbc.update("insert into sticker values (8)");
            deepSync.deleteAll(Label.class, List.of(8, 9));
            deepSync.purgeDeletedBefore(Label.class, Instant.now().plusSeconds(1));
            assertThat(ids("label where id > 7")).containsExactly(8);
        } finally {
            jdbc.execute("drop table sticker");
        }
    }

    @OnEachDatabase(Server.H2)
    void aBaseClassKeepsItsOwnDeleteAllById() {
        failure(UnsupportedOperationException.class, () -> app.bean(Labels.class)
                .deleteAllById(List.of(1)));
        assertThat(count("label where deleted_at is not null")).isZero();
    }
}

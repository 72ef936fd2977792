package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.ChangeKind;
import io.github.deepsync.Rollup;
import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncListener;
import io.github.deepsync.Syncable;
import io.github.deepsync.UnsettledCascadeException;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.Order;
import org.springframework.transaction.event.TransactionalEventListener;

@Uses(properties = "deepsync.batch-size=2")
class ListenerTest extends Contract {
    @Entity(name = "Club")
    static class Club extends Deletable {
        @Syncable
        boolean open = true;

        @Rollup(function = Aggregate.COUNT, of = "members")
        int size;

        @ManyToMany
        Set<Person> members = new HashSet<>();
    }

    @Entity(name = "Person")
    static class Person extends Identified {
        @Version
        int version;
    }

    @Entity(name = "Meeting")
    static class Meeting extends Deletable {
        @Syncable
        boolean open = true;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Club club;
    }

    @Entity(name = "LogEntry")
    static class LogEntry {
        @Id
        @GeneratedValue
        Long id;

        String kind;
        String rowId;
    }

    @Configuration
    static class Ears {
        final List<String> calls = new ArrayList<>();
        final List<SyncEvent> heard = new ArrayList<>();
        final List<SyncEvent> committed = new ArrayList<>();
        Consumer<SyncEvent> reaction = event -> {};

        @Bean
        @Order(2)
        SyncListener second() {
            return event -> {
                calls.add("second");
                heard.add(event);
                reaction.accept(event);
            };
        }

        @Bean
        @Order(1)
        SyncListener first() {
            return event -> calls.add("first");
        }

        @EventListener
        void published(SyncEvent.RowsChanged event) {
            calls.add("spring");
        }

        @TransactionalEventListener
        void afterCommit(SyncEvent event) {
            committed.add(event);
        }
    }

    private Ears ears;

    @BeforeEach
    void fill() {
        ears = app.bean(Ears.class);
        ears.reaction = event -> {};
        Club club = with(new Club(), 1);
        save(club, with(new Club(), 2));
        IntStream.rangeClosed(1, 3)
                .forEach(id -> save(with(new Person(), id), with(new Meeting(), id, meeting -> meeting.club = club)));
        forget();
    }

    @OnEachDatabase
    void everyListenerHearsOfEachChangeInOrderAndInBoundedBatches() {
        edit(Club.class, 1, club -> club.open = false);
        String cascade = ears.heard.get(0).cascadeId();
        assertThat(ears.heard)
                .containsExactly(
                        new SyncEvent.RowsChanged(
                                cascade, ChangeKind.UPDATED, Meeting.class, List.of(1, 2), "open", false),
                        new SyncEvent.RowsChanged(
                                cascade, ChangeKind.UPDATED, Meeting.class, List.of(3), "open", false));
        assertThat(ears.calls).containsExactly("first", "second", "spring", "first", "second", "spring");
        assertThat(ears.committed).isEqualTo(ears.heard);
    }

    @OnEachDatabase
    void deletesRestoresAndPurgesAreHeard() {
        deepSync.delete(Club.class, 1);
        deepSync.restore(Club.class, 1);
        deepSync.purge(Club.class, 1);
        for (ChangeKind kind : List.of(ChangeKind.SOFT_DELETED, ChangeKind.RESTORED, ChangeKind.PURGED)) {
            assertThat(rows(kind, Meeting.class)).containsExactlyInAnyOrder(1, 2, 3);
            assertThat(rows(kind, Club.class)).containsExactly(1);
        }
    }

    @OnEachDatabase
    void linksThatAreAddedRemovedReplacedAndClearedAreCountedAndHeard() {
        relink(club -> club.members.addAll(List.of(person(1), person(2))), 2, "+1", "+2");
        relink(club -> club.members.remove(person(1)), 1, "-1");
        relink(club -> club.members = new HashSet<>(Set.of(person(2), person(3))), 2, "+3");
        relink(club -> club.members.clear(), 0, "-2", "-3");
        assertThat(column(Integer.class, "version", "person")).containsOnly(0);
    }

    @OnEachDatabase
    void aMoveIsOneLinkLostAndOneGained() {
        edit(Meeting.class, 3, meeting -> meeting.club = em.getReference(Club.class, 2));
        assertThat(ears.heard)
                .containsExactly(new SyncEvent.LinksChanged(
                        ears.heard.get(0).cascadeId(),
                        Meeting.class,
                        "club",
                        List.of(new SyncEvent.Link(3, 2)),
                        List.of(new SyncEvent.Link(3, 1))));
    }

    @OnEachDatabase
    void throwingVetoesTheTransactionAndNothingIsHeardAfterIt() {
        ears.reaction = event -> {
            throw new IllegalStateException("Veto");
        };
        assertThat(failure(IllegalStateException.class, () -> edit(Club.class, 1, club -> club.open = false)))
                .hasMessage("Veto");
        assertThat(ids("club where open")).containsExactly(1, 2);
        assertThat(ids("meeting where open")).containsExactly(1, 2, 3);
        assertThat(ears.committed).isEmpty();
    }

    @OnEachDatabase
    void afterARollbackATransactionalListenerHearsNothing() {
        transactions.executeWithoutResult(status -> {
            deepSync.delete(Club.class, 1);
            status.setRollbackOnly();
        });
        assertThat(ears.heard).isNotEmpty();
        assertThat(ears.committed).isEmpty();
    }

    @OnEachDatabase
    void aListenerMayQueryAndSaveEvenDuringTheCommit() {
        ears.reaction = event -> ((SyncEvent.RowsChanged) event).ids().forEach(id -> {
            assertThat(em.createQuery("from Meeting where open", Meeting.class).getResultList())
                    .isEmpty();
            LogEntry entry = new LogEntry();
            entry.kind = "closed";
            entry.rowId = id.toString();
            em.persist(entry);
        });
        edit(Club.class, 1, club -> club.open = false);
        assertThat(column(String.class, "row_id", "log_entry where kind = 'closed'"))
                .containsExactly("1", "2", "3");
    }

    @OnEachDatabase
    void whatAListenerChangesCascadesAfterwards() {
        edit(Meeting.class, 3, meeting -> meeting.club = find(Club.class, 2));
        ears.reaction = event -> find(Club.class, 2).open = false;
        edit(Club.class, 1, club -> club.open = false);
        assertThat(ids("meeting where open")).isEmpty();
    }

    @OnEachDatabase(Server.H2)
    void aListenerThatFeedsOnItsOwnChangesIsStopped() {
        ears.reaction =
                event -> find(Club.class, 1).open = Objects.equals(((SyncEvent.RowsChanged) event).value(), false);
        assertThat(failure(UnsettledCascadeException.class, () -> edit(Club.class, 1, club -> club.open = false)))
                .hasMessageContaining("SyncListener");
    }

    @OnEachDatabase
    void noListenerHearsOfAPreview() {
        assertThat(deepSync.preview(() -> deepSync.delete(Club.class, 1)).count(Meeting.class))
                .isEqualTo(3);
        assertThat(ears.calls).isEmpty();
    }

    private void relink(Consumer<Club> change, int size, String... expected) {
        forget();
        edit(Club.class, 1, change);
        List<String> links = new ArrayList<>();
        for (SyncEvent event : ears.heard) {
            if (event instanceof SyncEvent.LinksChanged changed) {
                changed.added().forEach(link -> links.add("+" + link.linkedId()));
                changed.removed().forEach(link -> links.add("-" + link.linkedId()));
            }
        }
        assertThat(links).containsExactlyInAnyOrder(expected);
        assertThat(column(Integer.class, "size", "club")).containsExactly(size, 0);
    }

    private List<Object> rows(ChangeKind kind, Class<?> type) {
        return ears.heard.stream()
                .flatMap(event ->
                        event instanceof SyncEvent.RowsChanged rows && rows.kind() == kind && rows.entityType() == type
                                ? rows.ids().stream()
                                : Stream.empty())
                .toList();
    }

    private Person person(int id) {
        return find(Person.class, id);
    }

    private void forget() {
        Stream.of(ears.calls, ears.heard, ears.committed).forEach(List::clear);
    }
}

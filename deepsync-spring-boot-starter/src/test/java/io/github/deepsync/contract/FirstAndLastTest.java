package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Trashable;
import jakarta.persistence.Convert;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.type.YesNoConverter;
import org.junit.jupiter.api.BeforeEach;

class FirstAndLastTest extends Contract {
    enum Mood {
        GLAD,
        CROSS
    }

    @Entity(name = "Client")
    static class Client extends Identified {
        @Rollup(function = Aggregate.LAST, of = "visits.note", orderBy = "heldOn")
        String latestNote;

        @Rollup(function = Aggregate.FIRST, of = "visits.heldOn", orderBy = "heldOn", where = "paid = true")
        LocalDate firstPaid;

        @Enumerated(EnumType.STRING)
        @Rollup(function = Aggregate.LAST, of = "visits.mood", orderBy = "heldOn")
        Mood mood;

        @Rollup(function = Aggregate.LAST, of = "visits.paid", orderBy = "heldOn")
        Boolean paidUp;

        @Rollup(function = Aggregate.FIRST, of = "visits", expression = "minutes * 2", orderBy = "-minutes")
        Long longest;

        @Rollup(function = Aggregate.LAST, of = "badges.name", orderBy = "weight")
        String bestBadge;

        @OneToMany(mappedBy = "client")
        List<Visit> visits;

        @ManyToMany
        Set<Badge> badges = new HashSet<>();
    }

    @Entity(name = "Visit")
    static class Visit extends Trashable {
        String note;

        LocalDate heldOn;

        int minutes;

        Mood mood;

        @Convert(converter = YesNoConverter.class)
        boolean paid;

        @ManyToOne(fetch = FetchType.LAZY)
        Client client;
    }

    @Entity(name = "Badge")
    @Inheritance(strategy = InheritanceType.JOINED)
    static class Badge extends Identified {
        String name;
        int weight;
    }

    @Entity(name = "Medal")
    static class Medal extends Badge {}

    @BeforeEach
    void fill() {
        Client ann = with(new Client(), 1);
        Client bob = with(new Client(), 2);
        save(
                ann,
                bob,
                with(new Client(), 3),
                visit(1, ann, 5, "middle"),
                visit(2, ann, 9, "latest"),
                visit(3, ann, 1, "earliest"),
                visit(4, bob, 2, "only"));
    }

    @OnEachDatabase
    void theLatestNoteFallsBackWhenItsVisitIsDeletedRedatedOrMoved() {
        assertThat(notes()).containsExactly("latest", "only", null);
        remove(Visit.class, 2);
        assertThat(notes()).containsExactly("middle", "only", null);
        edit(Visit.class, 3, visit -> visit.heldOn = day(6));
        assertThat(notes()).containsExactly("earliest", "only", null);
        deepSync.restore(Visit.class, 2);
        edit(Visit.class, 4, visit -> visit.client = find(Client.class, 3));
        assertThat(notes()).containsExactly("latest", null, "only");
    }

    @OnEachDatabase
    void theIdBreaksTiesAndAVisitWithNoDateIsLeftOutButOneWithNoNoteIsNot() {
        edit(Visit.class, 1, visit -> visit.heldOn = day(9));
        assertThat(notes()).startsWith("latest");
        edit(Visit.class, 2, visit -> visit.heldOn = null);
        assertThat(notes()).startsWith("middle");
        edit(Visit.class, 1, visit -> visit.note = null);
        assertThat(notes()).containsExactly(null, "only", null);
    }

    @OnEachDatabase
    void valuesOfAnyTypeArePickedHoweverEachSideStoresThem() {
        tx(() -> {
            Client client = find(Client.class, 1);
            Visit latest = find(Visit.class, 2);
            latest.mood = Mood.CROSS;
            latest.paid = true;
            find(Visit.class, 1).minutes = 45;
            em.flush();
            assertThat(List.of(client.mood, client.paidUp, client.firstPaid, client.longest))
                    .containsExactly(Mood.CROSS, true, day(9), 90L);
        });
        assertThat(ids("client where mood = 'CROSS' and longest = 90")).containsExactly(1);
    }

    @OnEachDatabase
    void oneOrderGoesOverAllSubclassesAtTheEndOfAJoinTable() {
        Badge badge = with(new Badge(), 1, each -> {
            each.name = "badge";
            each.weight = 2;
        });
        save(badge, with(new Medal(), 2, each -> {
            each.name = "medal";
            each.weight = 1;
        }));
        tx(() -> List.of(1, 2)
                .forEach(id ->
                        find(Client.class, id).badges.addAll(List.of(find(Badge.class, 1), find(Badge.class, 2)))));
        edit(Client.class, 1, client -> client.badges.remove(find(Badge.class, 1)));
        assertThat(column(String.class, "best_badge", "client")).containsExactly("medal", "badge", null);
        edit(Badge.class, 2, medal -> medal.weight = 2);
        assertThat(column(String.class, "best_badge", "client")).containsExactly("medal", "medal", null);
    }

    @OnEachDatabase
    void verifyAndRepairKnowThem() {
        assertThat(deepSync.verify().isClean()).isTrue();
        jdbc.update("update client set latest_note = 'latest'");
        assertThat(deepSync.verify().count(Client.class)).isEqualTo(2);
        deepSync.repair();
        assertThat(notes()).containsExactly("latest", "only", null);
    }

    private List<String> notes() {
        return column(String.class, "latest_note", "client");
    }

    private static Visit visit(int id, Client client, int day, String note) {
        return with(new Visit(), id, visit -> {
            visit.client = client;
            visit.heldOn = day(day);
            visit.note = note;
        });
    }

    private static LocalDate day(int day) {
        return LocalDate.of(2026, 3, day);
    }
}

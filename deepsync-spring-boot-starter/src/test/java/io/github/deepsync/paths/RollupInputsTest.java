package io.github.deepsync.paths;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Rollup;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.annotations.OptimisticLock;
import org.junit.jupiter.api.BeforeEach;

/** A roll-up is what the database would say of its rows, whatever changes them. Every parent follows by deltas here if it can. */
@Uses(properties = "deepsync.rollups.recount-up-to=0")
class RollupInputsTest extends Contract {
    @Embeddable
    static class Rating {
        int stars;
    }

    @Entity(name = "Hotel")
    static class Hotel extends Identified {
        @OneToMany(mappedBy = "hotel")
        List<Stay> stays = new ArrayList<>();

        @Rollup(function = Aggregate.COUNT, of = "stays")
        int stayCount;

        @Rollup(function = Aggregate.SUM, of = "stays.rating.stars")
        long stars;

        @Rollup(function = Aggregate.AVG, of = "stays.rating.stars")
        Double meanStars;

        @Rollup(function = Aggregate.SUM, of = "stays", expression = "fee / 3")
        @Column(precision = 38, scale = 25)
        BigDecimal share;

        @Rollup(function = Aggregate.SUM, of = "stays.views")
        long views;

        @Rollup(function = Aggregate.COUNT, of = "stays.guest", distinct = true)
        int guests;

        @Rollup(function = Aggregate.COUNT, of = "stays", where = "guest is null")
        int anonymous;
    }

    @Entity(name = "Guest")
    static class Guest extends Identified {}

    @Entity(name = "Stay")
    static class Stay extends Identified {
        @Version
        int version;

        String note;

        BigDecimal fee = BigDecimal.ONE;

        @OptimisticLock(excluded = true)
        int views;

        @Embedded
        Rating rating;

        @ManyToOne(fetch = FetchType.LAZY)
        Hotel hotel;

        @ManyToOne(fetch = FetchType.LAZY)
        @OnDelete(action = OnDeleteAction.SET_NULL)
        Guest guest;
    }

    @Entity(name = "Inbox")
    static class Inbox extends Identified {
        @Version
        int version;

        String name;

        String owner;

        @OneToMany(mappedBy = "inbox")
        List<Mail> mails = new ArrayList<>();

        @Rollup(function = Aggregate.COUNT, of = "mails.sender", distinct = true)
        int senders;

        @Rollup(function = Aggregate.MAX, of = "mails.sender")
        String lastSender;
    }

    @Entity(name = "Mail")
    static class Mail extends Identified {
        String sender;

        @ManyToOne(fetch = FetchType.LAZY)
        Inbox inbox;
    }

    @Entity(name = "Spam")
    static class Spam extends Mail {}

    @BeforeEach
    void fill() {
        save(with(new Hotel(), 1), with(new Guest(), 1), with(new Guest(), 2));
        IntStream.rangeClosed(1, 3)
                .forEach(id -> tx(() -> em.persist(with(new Stay(), id, stay -> {
                    stay.hotel = em.getReference(Hotel.class, 1);
                    stay.guest = em.getReference(Guest.class, Math.min(id, 2));
                }))));
    }

    @OnEachDatabase
    void anAverageLeavesOutTheRowsWhoseEmbeddableIsNull() {
        for (int id = 1; id <= 2; id++) {
            edit(Stay.class, id, stay -> {
                stay.rating = new Rating();
                stay.rating.stars = 4;
            });
        }
        assertThat(find(Hotel.class, 1).meanStars).isEqualTo(4.0);
    }

    @OnEachDatabase
    void aSumOfQuotientsIsNotASumOfRoundedOnes() {
        assertThat(find(Hotel.class, 1).share)
                .isEqualByComparingTo(jdbc.queryForObject("select sum(fee / 3) from stay", BigDecimal.class));
    }

    @OnEachDatabase
    void aStaleCopyDoesNotUndoAColumnThatItsVersionLeavesOut() {
        edit(Stay.class, 1, stay -> {
            meanwhile(() -> find(Stay.class, 1).views++);
            stay.note = "late arrival";
        });
        assertThat(find(Stay.class, 1).views).isEqualTo(1);
        assertThat(find(Hotel.class, 1).views).isEqualTo(1);
    }

    @OnEachDatabase
    void anEntityWhoseVersionCoversEveryColumnKeepsItsUsualUpdate() {
        save(with(new Inbox(), 1));
        assertThat(app.statementsOf(() -> edit(Inbox.class, 1, inbox -> inbox.name = "work")))
                .filteredOn(sql -> sql.startsWith("update"))
                .singleElement()
                .asString()
                .contains("owner");
    }

    @OnEachDatabase
    void aKeyThatTheDatabaseSetsToNullIsFollowed() {
        tx(() -> {
            em.remove(find(Guest.class, 1));
            assertThat(em.createQuery("select guests from Hotel", Integer.class).getSingleResult())
                    .isEqualTo(1);
        });
        assertThat(find(Hotel.class, 1).anonymous).isEqualTo(1);
        deepSync.purge(Guest.class, 2);
        assertThat(find(Hotel.class, 1).guests).isZero();
        assertThat(find(Hotel.class, 1).anonymous).isEqualTo(3);
    }

    @OnEachDatabase
    void theDatabaseComparesTheTextsOfSeveralSubclasses() {
        Inbox inbox = with(new Inbox(), 1);
        save(
                inbox,
                mail(new Mail(), 1, "ann", inbox),
                mail(new Spam(), 2, "Ann", inbox),
                mail(new Spam(), 3, "Zoe", inbox));
        assertThat(find(Inbox.class, 1).senders)
                .isEqualTo(jdbc.queryForObject("select count(distinct sender) from mail", Integer.class));
        assertThat(find(Inbox.class, 1).lastSender)
                .isEqualTo(jdbc.queryForObject("select max(sender) from mail", String.class));
    }

    private static Mail mail(Mail mail, int id, String sender, Inbox inbox) {
        mail.id = id;
        mail.sender = sender;
        mail.inbox = inbox;
        return mail;
    }
}

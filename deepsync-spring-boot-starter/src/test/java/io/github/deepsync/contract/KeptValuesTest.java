package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncTo;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Basic;
import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.OptimisticLock;
import org.hibernate.annotations.SoftDelete;
import org.junit.jupiter.api.BeforeEach;

/** No form, builder or stale copy can spoil what DeepSync keeps. */
class KeptValuesTest extends Contract {
    @Embeddable
    static class Totals {
        @Rollup(function = Aggregate.SUM, of = "coins.cents")
        @Column(nullable = false)
        BigDecimal cents;

        String currency;
    }

    @Entity(name = "Jar")
    static class Jar extends Deletable {
        @Version
        Long version;

        String name;

        @Rollup(function = Aggregate.COUNT, of = "coins")
        @Basic(optional = false)
        Integer size;

        @Embedded
        Totals totals;

        @SyncTo
        @OneToMany(mappedBy = "jar")
        List<Coin> coins = new ArrayList<>();

        @PreUpdate
        void meddle() {
            if ("meddle".equals(name)) {
                size = 99;
            }
        }
    }

    @Entity(name = "Coin")
    static class Coin extends Identified {
        long cents = 5;
        String name;

        @SoftDeleteMarker
        Instant deletedAt;

        @DeletedByCascade
        @Column(nullable = false)
        Boolean byCascade;

        @ManyToOne
        Jar jar;
    }

    @Entity(name = "Lid")
    @SoftDelete
    static class Lid extends Identified {
        @DeletedByCascade
        boolean byCascade;

        @SyncFrom
        @ManyToOne
        Jar jar;
    }

    @Entity(name = "Video")
    static class Video {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Integer id;

        @Version
        int version;

        String title;

        @OptimisticLock(excluded = true)
        int views;

        @OptimisticLock(excluded = true)
        @Rollup(function = Aggregate.COUNT, of = "remarks")
        @Column(nullable = false)
        Long remarkCount;

        @Rollup(function = Aggregate.SUM, of = "remarks.stars")
        int stars;

        @OneToMany(mappedBy = "video")
        List<Remark> remarks;
    }

    @Entity(name = "Remark")
    static class Remark extends Identified {
        int stars;

        @ManyToOne
        Video video;
    }

    private final Video video = new Video();

    @BeforeEach
    void fill() {
        Jar jar = with(new Jar(), 1);
        save(jar, with(new Coin(), 1, coin -> coin.jar = jar), with(new Lid(), 1, lid -> lid.jar = jar), video);
    }

    @OnEachDatabase
    void nullsAreFilledInBeforeTheInsertHoweverItIsAskedFor() {
        Jar persisted = with(new Jar(), 2);
        save(persisted);
        tx(() -> em.merge(with(new Jar(), 3)).name = "Edited");
        app.bean(EntityManagerFactory.class)
                .unwrap(SessionFactory.class)
                .inStatelessTransaction(session -> session.insert(with(new Coin(), 2)));

        assertThat(ids("jar where size = 0 and cents = 0")).containsExactly(2, 3);
        assertThat(ids("coin where not by_cascade")).containsExactly(1, 2);
        assertThat(List.of(persisted.size, video.remarkCount)).containsExactly(0, 0L);
        persisted.name = "Saved again";
        tx(() -> em.merge(persisted));
        assertThat(ids("jar where name = 'Saved again' and size = 0")).containsExactly(2);
    }

    @OnEachDatabase
    void aFormThatLeavesRollupsOutKeepsThem() {
        Jar form = with(new Jar(), 1, jar -> jar.name = "Renamed");
        form.version = find(Jar.class, 1).version;

        Jar saved = transactions.execute(status -> {
            Jar merged = em.merge(form);
            assertThat(merged.size).isOne();
            return merged;
        });

        assertThat(saved.totals.cents).isEqualByComparingTo("5");
        assertThat(ids("jar where size = 1 and cents = 5 and name = 'Renamed'")).containsExactly(1);
    }

    @OnEachDatabase
    void neitherAnAssignmentNorACallbackGetsThrough() {
        edit(Jar.class, 1, jar -> {
            jar.totals.cents = BigDecimal.TEN;
            jar.name = "meddle";
            em.flush();
            assertThat(jar.size).isOne();
        });
        save(with(new Coin(), 2, coin -> coin.jar = find(Jar.class, 1)));

        assertThat(ids("jar where size = 2 and cents = 10")).containsExactly(1);
    }

    @OnEachDatabase
    void aFormThatLeavesTheFlagOutDoesNotSpoilTheRestore() {
        deepSync.delete(Jar.class, 1);
        Coin form = find(Coin.class, 1);
        form.byCascade = null;
        form.name = "Renamed";
        tx(() -> em.merge(form));

        deepSync.restore(Jar.class, 1);

        assertThat(ids("coin where deleted_at is null and name = 'Renamed'")).containsExactly(1);
    }

    @OnEachDatabase
    void aFlagThatAFormOrAnOldCopyBringsAlongIsNotStored() {
        Lid copy = transactions.execute(status -> {
            Lid lid = find(Lid.class, 1);
            deepSync.delete(Jar.class, 1);
            return lid;
        });
        deepSync.restore(Jar.class, 1);
        assertThat(copy.byCascade).isTrue();

        tx(() -> em.merge(copy));
        save(with(new Coin(), 2, coin -> coin.byCascade = true));

        assertThat(count("lid where by_cascade") + count("coin where by_cascade"))
                .isZero();
    }

    @OnEachDatabase
    void anImportKeepsTheValuesThatItBrings() {
        deepSync.withoutSync(() -> em.persist(with(new Coin(), 2, coin -> {
            coin.deletedAt = Instant.now();
            coin.byCascade = true;
        })));

        assertThat(ids("coin where by_cascade")).containsExactly(2);
    }

    @OnEachDatabase
    void anExcludedRollupLeavesTheVersionAloneAndSurvivesAnOldCopy() {
        remark(1, 0);
        video.title = "Edited meanwhile";
        tx(() -> em.merge(video));

        assertThat(ids("video where version = 1 and remark_count = 1")).containsExactly(video.id);

        remark(2, 3);
        assertThat(ids("video where version = 2 and remark_count = 2 and stars = 3"))
                .containsExactly(video.id);
    }

    @OnEachDatabase
    void anUpdateThatRaisesNoVersionDoesNotStandInForTheCascades() {
        edit(Video.class, video.id, loaded -> {
            loaded.views++;
            remark(1, 3);
        });

        assertThat(ids("video where version = 1 and stars = 3")).containsExactly(video.id);
    }

    @OnEachDatabase
    void aStaleCopyDoesNotUndoAnExcludedCount() {
        edit(Video.class, video.id, stale -> {
            meanwhile(() -> remark(1, 0));
            stale.title = "Edited";
        });

        assertThat(ids("video where title = 'Edited' and remark_count = 1")).containsExactly(video.id);
    }

    private void remark(int id, int stars) {
        tx(() -> em.persist(with(new Remark(), id, remark -> {
            remark.stars = stars;
            remark.video = find(Video.class, video.id);
        })));
    }
}

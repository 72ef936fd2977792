package io.github.deepsync.concurrency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.Aggregate;
import io.github.deepsync.Agreement;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.App;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.PreRemove;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.dao.TransientDataAccessException;

/** What InnoDB's snapshots and gap locks could do to transactions that ought not to notice each other. */
@Uses(model = SnapshotsTest.Model.class, properties = "spring.datasource.hikari.maximum-pool-size=12")
class SnapshotsTest extends Contended {
    private static final Set<Integer> REMOVED = ConcurrentHashMap.newKeySet();

    static class Model {
        @Entity(name = "Basket")
        static class Basket {
            @Id
            @GeneratedValue
            Long id;

            @SoftDeleteMarker
            boolean deleted;

            @Syncable
            int tier;

            @OneToMany(mappedBy = "basket")
            List<Line> lines;

            @ManyToMany
            Set<Tag> tags = new HashSet<>();

            @Rollup(function = Aggregate.COUNT, of = "lines")
            int size;

            @Rollup(function = Aggregate.COUNT, of = "tags")
            int tagCount;
        }

        @Entity(name = "Tag")
        static class Tag {
            @Id
            @GeneratedValue(strategy = GenerationType.IDENTITY)
            Long id;
        }

        @Entity(name = "Line")
        static class Line {
            @Id
            @GeneratedValue(strategy = GenerationType.IDENTITY)
            Integer id;

            @Syncable(rule = Agreement.MIRROR)
            int tier;

            @SyncFrom(onDelete = DeleteRule.PURGE)
            @ManyToOne(fetch = FetchType.LAZY)
            Basket basket;

            @PreRemove
            void note() {
                REMOVED.add(id);
            }
        }
    }

    @OnEachDatabase
    void newParentsWithNewChildrenNeverDeadlock() {
        inFourThreads(() -> {
            Model.Basket basket = new Model.Basket();
            basket.tags.add(new Model.Tag());
            basket.tags.forEach(em::persist);
            em.persist(basket);
            addLine(basket);
            em.flush();
            basket.tier = 1;
            addLine(basket);
        });

        assertThat(retries).hasValue(0);
        assertThat(count("basket where size = 2 and tag_count = 1")).isEqualTo(200);
        assertThat(count("line where tier = 1")).isEqualTo(400);
    }

    @OnEachDatabase
    void aRowThatWasCommittedAfterTheSnapshotGetsItsCallback() {
        Model.Basket basket = new Model.Basket();
        save(basket);
        REMOVED.clear();

        edit(Model.Basket.class, basket.id, loaded -> {
            meanwhile(() -> addLine(basket));
            loaded.deleted = true;
        });

        assertThat(count("line")).isZero();
        assertThat(REMOVED).hasSize(1);
    }

    @OnEachDatabase
    void anIdentityInsertUnderARowThatWasPurgedMeanwhileCanBeRetried() {
        Model.Basket basket = new Model.Basket();
        save(basket);

        assertThatThrownBy(() -> edit(Model.Basket.class, basket.id, loaded -> {
                    meanwhile(() -> deepSync.purge(Model.Basket.class, basket.id));
                    translating(() -> addLine(loaded));
                }))
                .isInstanceOf(TransientDataAccessException.class);
    }

    @OnEachDatabase(Server.MARIADB)
    void underSnapshotIsolationWritersOfOneCounterTakeTurns() {
        App plain = app;
        try (App strict =
                App.join(app.server, app.url + "&sessionVariables=innodb_snapshot_isolation=ON", Model.class)) {
            connect(strict);
            Model.Basket basket = new Model.Basket();
            save(basket);
            inFourThreads(() -> addLine(find(Model.Basket.class, basket.id)));
        }
        connect(plain);

        assertThat(retries).hasValue(0);
        assertThat(count("basket where size = 200")).isOne();
    }

    private void inFourThreads(Runnable work) {
        Stream.generate(() -> CompletableFuture.runAsync(
                        () -> IntStream.range(0, 50).forEach(round -> retrying(() -> translating(work))),
                        job -> new Thread(job).start()))
                .limit(4)
                .toList()
                .forEach(CompletableFuture::join);
    }

    private void addLine(Model.Basket basket) {
        Model.Line line = new Model.Line();
        line.basket = basket;
        em.persist(line);
    }
}

package io.github.deepsync.trash;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import io.github.deepsync.trash.Forum.Reply;
import io.github.deepsync.trash.Forum.Tag;
import io.github.deepsync.trash.Forum.Topic;
import io.github.deepsync.trash.Forum.Topics;
import io.github.deepsync.trash.Forum.Visit;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.function.Supplier;
import org.hibernate.Hibernate;
import org.hibernate.SessionFactory;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.data.domain.PageRequest;

@Uses(model = Forum.class, properties = "spring.jpa.properties.hibernate.generate_statistics=true")
class HidingTest extends Contract {
    private Topics topics;

    @BeforeEach
    void fill() {
        save(Forum.rows());
        topics = app.bean(Topics.class);
    }

    @OnEachDatabase
    void everyKindOfQueryLeavesDeletedRowsOutExceptWithinWithDeleted() {
        topics.deleteById(1);
        Supplier<List<Number>> seen = () -> List.of(
                topics.findAll().size() - 1,
                topics.count() - 1,
                topics.findAll(PageRequest.of(0, 1)).getTotalElements() - 1,
                topics.findByName("first").size(),
                topics.existsById(1) ? 1 : 0,
                topics.findById(1).stream().count(),
                topics.findAllById(List.of(1)).size(),
                rows("Visit v where exists (from Topic t where t.id = 1)"),
                rows("Visit v join Topic t on t.id = v.id"));

        assertThat(seen.get()).allMatch(rows -> rows.intValue() == 0);
        assertThat(deepSync.withDeleted(() -> {
                    deepSync.withDeleted(seen);
                    return seen.get();
                }))
                .allMatch(rows -> rows.intValue() == 1);
        tx(() -> {
            deepSync.withDeleted(seen);
            assertThat(seen.get()).allMatch(rows -> rows.intValue() == 0);
        });
    }

    @OnEachDatabase
    void soDoCollectionsAndJoins() {
        deepSync.delete(Reply.class, 1);
        deepSync.delete(Tag.class, 1);
        Supplier<List<Number>> seen = () -> List.of(
                find(Topic.class, 1).replies.size(),
                find(Topic.class, 1).set.size(),
                rows("Topic t join t.replies"),
                rows("Topic t join t.bag"),
                em.createQuery("select size(t.replies) from Topic t where id = 1", Integer.class)
                        .getSingleResult(),
                em.createQuery("from Topic t join fetch t.bag", Topic.class)
                        .getSingleResult()
                        .bag
                        .size());

        tx(() -> assertThat(seen.get()).allMatch(rows -> rows.intValue() == 1));
        assertThat(deepSync.withDeleted(seen)).allMatch(rows -> rows.intValue() == 2);
    }

    @OnEachDatabase
    void findMissesWhatWentWithARowBeforeAnyFlush() {
        edit(Reply.class, 1, reply -> {
            topics.deleteById(1);
            assertThat(em.find(Topic.class, 1)).isNull();
            assertThat(em.find(Reply.class, 1)).isNull();
        });
    }

    @OnEachDatabase
    void aLiveRowLoadsItsDeletedParentLazilyAndKeepsItsKey() {
        topics.deleteById(1);

        edit(Visit.class, 1, visit -> {
            assertThat(Hibernate.isInitialized(visit.topic)).isFalse();
            assertThat(visit.topic.name()).isEqualTo("first");
            visit.name = "Edited";
        });
        Visit copy = find(Visit.class, 1);
        tx(() -> em.merge(copy));

        assertThat(ids("visit where topic_id = 1 and name = 'Edited'")).containsExactly(1);
        assertThat(em.createQuery("from Visit v join fetch v.topic", Visit.class)
                        .getResultList())
                .hasSize(1);
    }

    @OnEachDatabase
    void queryPlansAreStillCached() {
        Statistics statistics = app.bean(EntityManagerFactory.class)
                .unwrap(SessionFactory.class)
                .getStatistics();
        rows("Topic");
        statistics.clear();

        rows("Topic");

        assertThat(statistics.getQueryPlanCacheMissCount()).isZero();
        assertThat(statistics.getQueryPlanCacheHitCount()).isEqualTo(2);
    }

    private long rows(String from) {
        return em.createQuery("select count(*) from " + from, Long.class).getSingleResult();
    }
}

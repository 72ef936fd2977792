package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.Aggregate;
import io.github.deepsync.ChangeKind;
import io.github.deepsync.DeepSync;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.Rollup;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.SyncListener;
import io.github.deepsync.SyncTo;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.envers.Audited;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Changes that are easy to miss, because they look like none or come from within a cascade. */
class BookkeepingTest extends Contract {

    @Entity(name = "Forum")
    @Audited
    static class Forum {
        @Id
        int id = 1;

        @Rollup(function = Aggregate.COUNT, of = "topics")
        int size;

        @SyncTo(onDelete = DeleteRule.CASCADE)
        @OneToMany(mappedBy = "forum")
        List<Topic> topics = new ArrayList<>();
    }

    @Entity(name = "Topic")
    @Audited
    static class Topic {
        @Id
        int id = 1;

        @SoftDeleteMarker
        Boolean gone;

        @ManyToOne(fetch = FetchType.LAZY)
        Forum forum;
    }

    @Entity(name = "Zoo")
    static class Zoo extends Deletable {}

    @Entity(name = "Animal")
    static class Animal extends Deletable {
        @SyncFrom
        @ManyToOne
        Zoo zoo;
    }

    @Configuration
    static class Listening {
        @Bean
        SyncListener closesAndReopensTheZoo(EntityManager em, DeepSync deepSync) {
            return event -> {
                if (event instanceof SyncEvent.RowsChanged rows
                        && rows.kind() == ChangeKind.SOFT_DELETED
                        && rows.entityType() == Topic.class) {
                    em.find(Zoo.class, 1).deletedAt = Instant.now();
                    assertThat(deepSync.restore(Zoo.class, 1).count(Animal.class))
                            .isEqualTo(1);
                }
            };
        }
    }

    @BeforeEach
    void fill() {
        Topic topic = new Topic();
        topic.forum = new Forum();
        Zoo zoo = with(new Zoo(), 1);
        save(topic.forum, topic, zoo, with(new Animal(), 1, animal -> animal.zoo = zoo));
    }

    @OnEachDatabase
    void aStaleMarkerThatGoesFromNullToFalseRestores() {
        edit(Topic.class, 1, stale -> {
            meanwhile(() -> deepSync.delete(Topic.class, 1));
            stale.gone = false;
        });

        assertThat(find(Forum.class, 1).size).isEqualTo(1);
    }

    @OnEachDatabase
    void aKeyThatIsClearedIsAudited() {
        remove(Forum.class, 1);

        assertThat(count("topic_aud where gone and forum_id is null")).isEqualTo(1);
        assertThat(count("forum_aud where revtype = 2")).isEqualTo(1);
    }

    @OnEachDatabase
    void aRollupIsAuditedWithItsNewValue() {
        edit(Topic.class, 1, topic -> topic.forum = null);

        assertThat(jdbc.queryForList("select size from forum_aud order by rev", Integer.class))
                .containsExactly(1, 0);
    }

    @OnEachDatabase
    void soIsOneThatTheBeanClearsOnARowThatWasDeletedBefore() {
        deepSync.delete(Topic.class, 1);

        deepSync.delete(Forum.class, 1);

        assertThat(count("topic_aud where gone and forum_id is null")).isEqualTo(1);
    }

    @OnEachDatabase
    void anOperationInAListenerComesAfterTheListenersEarlierEdits() {
        deepSync.delete(Topic.class, 1);

        assertThat(ids("animal where deleted_at is null")).containsExactly(1);
    }
}

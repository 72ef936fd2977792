package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeletedByCascade;
import io.github.deepsync.SoftDeleteMarker;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.TouchedBy;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Uses;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityListeners;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PostUpdate;
import jakarta.persistence.PreRemove;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Version;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.hibernate.Session;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SourceType;
import org.hibernate.annotations.UpdateTimestamp;
import org.hibernate.envers.Audited;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.annotation.LastModifiedBy;
import org.springframework.data.annotation.LastModifiedDate;
import org.springframework.data.domain.AuditorAware;
import org.springframework.data.jpa.domain.support.AuditingEntityListener;
import org.springframework.data.jpa.repository.config.EnableJpaAuditing;

@Uses(properties = "deepsync.batch-size=2")
class CallbacksAndAuditTest extends Contract {
    private static final List<String> CALLS = new CopyOnWriteArrayList<>();

    @Entity(name = "Subject")
    @Audited
    static class Subject extends Identified {
        @SoftDeleteMarker
        boolean deleted;

        @Syncable
        boolean open = true;

        @Syncable
        String level;
    }

    @Entity(name = "Topic")
    @Audited
    @EntityListeners(AuditingEntityListener.class)
    @SQLRestriction("deleted = false")
    static class Topic extends Identified {
        @Version
        int version;

        @SoftDeleteMarker
        boolean deleted;

        @DeletedByCascade
        boolean deletedByCascade;

        @Syncable
        boolean open = true;

        @Syncable
        String level;

        @LastModifiedDate
        Instant modifiedAt;

        @LastModifiedBy
        String modifiedBy;

        int revisions;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Subject subject;

        @PreUpdate
        void beforeUpdate() {
            revisions++;
            CALLS.add("pre " + id + " " + open);
        }

        @PostUpdate
        void afterUpdate() {
            CALLS.add("post " + id);
        }
    }

    @Entity(name = "Quiz")
    @Audited
    @SQLDelete(sql = "update quiz set deleted = true where id = ?")
    @SQLRestriction("deleted = false")
    static class Quiz extends Identified {
        @SoftDeleteMarker
        boolean deleted;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Topic topic;

        @PreRemove
        void beforeRemove() {
            CALLS.add("remove quiz " + id);
        }
    }

    @Entity(name = "Handout")
    static class Handout extends Identified {
        @Version
        Instant version;

        @UpdateTimestamp
        LocalDateTime modifiedAt;

        @UpdateTimestamp(source = SourceType.DB)
        LocalDateTime storedAt;

        @Syncable
        boolean open = true;

        String title;

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Subject subject;
    }

    @Entity(name = "Faculty")
    @EntityListeners(AuditingEntityListener.class)
    static class Faculty extends Identified {
        @LastModifiedDate
        Instant modifiedAt;

        @TouchedBy
        @ManyToMany
        Set<Topic> topics = new HashSet<>();
    }

    @Configuration
    @EnableJpaAuditing
    static class Auditing {
        @Bean
        AuditorAware<String> auditor() {
            return () -> Optional.of("auditor");
        }
    }

    @BeforeEach
    void fill() {
        Subject subject = with(new Subject(), 1);
        List<Topic> topics = IntStream.rangeClosed(1, 4)
                .mapToObj(id -> with(new Topic(), id, topic -> topic.subject = subject))
                .toList();
        topics.get(3).deleted = true;
        save(
                subject,
                topics.get(0),
                topics.get(1),
                topics.get(2),
                topics.get(3),
                with(new Quiz(), 1, quiz -> quiz.topic = topics.get(0)),
                with(new Handout(), 1, handout -> handout.subject = subject),
                with(new Faculty(), 1, faculty -> faculty.topics.add(topics.get(0))));
        jdbc.update("update topic set modified_at = null, modified_by = null");
        jdbc.update("update faculty set modified_at = null");
        jdbc.update("update handout set modified_at = '2001-01-01 00:00:00', stored_at = '2001-01-01 00:00:00'");
        CALLS.clear();
    }

    @OnEachDatabase
    void aRowWithTwoNewValuesGetsOneCallbackOneVersionAndOneAuditRow() {
        edit(Subject.class, 1, subject -> {
            subject.open = false;
            subject.level = "hard";
        });
        assertThat(CALLS)
                .containsExactlyInAnyOrder("pre 1 false", "pre 2 false", "pre 3 false", "post 1", "post 2", "post 3");
        assertThat(
                        ids(
                                "topic where version = 1 and revisions = 1 and modified_at is not null and modified_by = 'auditor'"))
                .containsExactly(1, 2, 3);
        assertThat(ids("topic_aud where revtype = 1 and not open and level = 'hard' and subject_id = 1"))
                .containsExactly(1, 2, 3);
        assertThat(ids("faculty where modified_at is not null")).containsExactly(1);
    }

    @OnEachDatabase
    void aDeleteIsSeenOnceForEachRowThatChanged() {
        deepSync.delete(Subject.class, 1);
        assertThat(CALLS)
                .containsExactlyInAnyOrder(
                        "pre 1 true", "pre 2 true", "pre 3 true", "post 1", "post 2", "post 3", "remove quiz 1");
        assertThat(ids("topic_aud where revtype = 1 and deleted")).containsExactly(1, 2, 3);
        assertThat(ids("quiz_aud where revtype = 2")).containsExactly(1);
        assertThat(ids("subject_aud where deleted")).containsExactly(1);
    }

    @OnEachDatabase
    void aRestoreIsSeenToo() {
        deepSync.delete(Subject.class, 1);
        CALLS.clear();
        deepSync.restore(Subject.class, 1);
        assertThat(CALLS).filteredOn(call -> call.startsWith("post")).hasSize(3);
        assertThat(ids("topic_aud where revtype = 1 and not deleted")).containsExactly(1, 2, 3);
    }

    @OnEachDatabase
    void entitiesLoadedForCallbacksAreReleasedAndTheApplicationsAreKept() {
        tx(() -> {
            Topic topic = find(Topic.class, 2);
            find(Subject.class, 1).open = false;
            em.flush();
            assertThat(em.unwrap(Session.class).getStatistics().getEntityCount())
                    .isEqualTo(2);
            assertThat(em.contains(topic)).isTrue();
            assertThat(topic.revisions).isEqualTo(1);
            topic.level = "own";
        });
        assertThat(ids("topic where level = 'own' and version = 2 and not open"))
                .containsExactly(2);
    }

    @OnEachDatabase
    void timestampsRiseWithNoEntityLoaded() {
        Handout stale = find(Handout.class, 1);
        edit(Subject.class, 1, subject -> subject.open = false);
        assertThat(find(Handout.class, 1).version).isAfter(stale.version);
        assertThat(ids("handout where modified_at > '2002-01-01' and stored_at > '2002-01-01'"))
                .containsExactly(1);
    }

    @OnEachDatabase
    void aLoadedEntityTakesItsNewTimestampsAndCanBeSaved() {
        edit(Handout.class, 1, handout -> {
            find(Subject.class, 1).open = false;
            em.flush();
            assertThat(handout.modifiedAt).isAfter("2002-01-01T00:00");
            assertThat(handout.storedAt).isAfter("2002-01-01T00:00");
            handout.title = "Edited";
        });
        assertThat(ids("handout where title = 'Edited' and not open")).containsExactly(1);
    }
}

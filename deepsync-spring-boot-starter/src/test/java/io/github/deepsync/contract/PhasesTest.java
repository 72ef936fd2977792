package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.SyncEvent;
import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Deletable;
import io.github.deepsync.support.OnEachDatabase;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityListeners;
import jakarta.persistence.EntityManager;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PersistenceContext;
import jakarta.persistence.PostLoad;
import jakarta.persistence.PostUpdate;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Transient;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.hibernate.annotations.SQLDelete;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.data.annotation.LastModifiedBy;
import org.springframework.data.annotation.LastModifiedDate;
import org.springframework.data.auditing.DateTimeProvider;
import org.springframework.data.domain.AuditorAware;
import org.springframework.data.jpa.domain.support.AuditingEntityListener;
import org.springframework.data.jpa.repository.config.EnableJpaAuditing;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalEventListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Callbacks and Spring's transaction phases see a cascade as they would a direct write. */
class PhasesTest extends Contract {
    private static final LocalDateTime NOON = LocalDateTime.parse("2020-01-01T12:00");
    private static final List<Desk> UPDATED = new ArrayList<>();

    @Entity(name = "Office")
    static class Office extends Deletable {
        @Syncable
        boolean active = true;
    }

    @Entity(name = "Desk")
    @EntityListeners(AuditingEntityListener.class)
    @SQLDelete(sql = "update desk set deleted_at = current_timestamp where id = ?")
    static class Desk extends Deletable {
        @Syncable
        boolean active = true;

        @Transient
        boolean wasActive;

        boolean closed;

        @LastModifiedDate
        LocalDateTime modifiedAt;

        @LastModifiedBy
        String modifiedBy;

        @ElementCollection
        Set<String> labels = new HashSet<>();

        @SyncFrom
        @ManyToOne
        Office office;

        @PostLoad
        void remember() {
            wasActive = active;
        }

        @PreUpdate
        void notice() {
            closed = wasActive && !active;
        }

        @PostUpdate
        void publish() {
            UPDATED.add(this);
        }
    }

    @Entity(name = "Letter")
    static class Letter {
        @Id
        @GeneratedValue
        Integer id;
    }

    @Configuration
    @EnableJpaAuditing(dateTimeProviderRef = "clock")
    static class Beans {
        @PersistenceContext
        EntityManager em;

        @Bean
        DateTimeProvider clock() {
            return () -> Optional.of(NOON);
        }

        @Bean
        AuditorAware<String> auditor() {
            return () -> Optional.of("auditor");
        }

        @TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
        void outbox(SyncEvent.RowsChanged rows) {
            em.persist(new Letter());
        }
    }

    @BeforeEach
    void fill() {
        Office office = with(new Office(), 1);
        save(office, with(new Desk(), 1, desk -> desk.office = office));
        jdbc.update("update desk set modified_at = null, modified_by = null");
        UPDATED.clear();
    }

    @OnEachDatabase
    void aBeforeCommitListenerHearsOnceOfACascadeWheneverThatRuns() {
        edit(Office.class, 1, office -> office.active = false);
        assertThat(count("letter")).isOne();

        edit(Office.class, 1, office -> {
            office.active = true;
            em.flush();
        });
        assertThat(count("letter")).isEqualTo(2);

        tx(() -> TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void beforeCommit(boolean readOnly) {
                find(Office.class, 1).active = false;
                em.flush();
            }
        }));
        assertThat(count("letter")).isEqualTo(3);
    }

    @OnEachDatabase
    void preUpdateCanCompareWithWhatPostLoadSaw() {
        edit(Office.class, 1, office -> office.active = false);

        assertThat(ids("desk where closed and not active")).containsExactly(1);
    }

    @OnEachDatabase
    void anEntityThatACallbackPassedOnIsStillManaged() {
        edit(Office.class, 1, office -> {
            office.active = false;
            em.flush();
            assertThat(UPDATED.get(0).labels).isEmpty();
        });
    }

    @OnEachDatabase
    void aCascadedRemovalIsStampedBySpringDatasAuditing() {
        deepSync.delete(Office.class, 1);

        assertThat(find(Desk.class, 1))
                .extracting(desk -> desk.modifiedAt, desk -> desk.modifiedBy)
                .containsExactly(NOON, "auditor");
    }

    @OnEachDatabase
    void withoutSyncAfterACommitHasATransactionOfItsOwn() {
        tx(() -> TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void afterCommit() {
                deepSync.withoutSync(() -> find(Office.class, 1).active = false);
            }

            @Override
            public void afterCompletion(int status) {
                deepSync.withoutSync(() -> em.persist(with(new Office(), 2)));
            }
        }));

        assertThat(column(Boolean.class, "active", "office")).containsExactly(false, true);
        assertThat(ids("desk where active")).containsExactly(1);
    }
}

package io.github.deepsync.contract;

import static io.github.deepsync.support.Identified.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.deepsync.SyncFrom;
import io.github.deepsync.Syncable;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Identified;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PreUpdate;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.transaction.UnexpectedRollbackException;

class FaultsTest extends Contract {
    @Entity(name = "Account")
    static class Account extends Identified {
        @Syncable
        String plan = "basic";
    }

    @Entity(name = "Seat")
    static class Seat extends Identified {
        @Syncable
        String plan = "basic";

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Account account;

        @PreUpdate
        void check() {
            if (plan.equals("veto")) {
                throw new IllegalStateException("Veto");
            }
        }
    }

    @Entity(name = "Device")
    static class Device extends Identified {
        @Syncable
        @Column(length = 5) // Too short for "banned". MySQL 8.0.15 ignores a check constraint.
        String plan = "basic";

        @SyncFrom
        @ManyToOne(fetch = FetchType.LAZY)
        Seat seat;
    }

    @BeforeEach
    void fill() {
        for (int id = 1; id <= 2; id++) {
            Account account = with(new Account(), id);
            Seat seat = with(new Seat(), id, each -> each.account = account);
            save(account, seat, with(new Device(), id, device -> device.seat = seat));
        }
    }

    @OnEachDatabase
    void aConstraintViolationOnTheLastLevelLeavesNothing() {
        assertThatThrownBy(() -> edit(Account.class, 1, account -> account.plan = "banned"))
                .isInstanceOf(DataIntegrityViolationException.class);
        assertOnlyTheNextTransactionCounts();
    }

    @OnEachDatabase
    void theBeanTranslatesDatabaseErrors() {
        jdbc.update("update account set plan = 'banned' where id = 1");
        assertThatThrownBy(() -> deepSync.syncAll(Account.class)).isInstanceOf(DataIntegrityViolationException.class);
        assertThat(ids("seat where plan = 'basic'")).containsExactly(1, 2);
    }

    @OnEachDatabase
    void aThrowingCallbackLeavesNothing() {
        assertThat(failure(IllegalStateException.class, () -> edit(Account.class, 1, account -> account.plan = "veto")))
                .hasMessage("Veto");
        assertOnlyTheNextTransactionCounts();
    }

    @OnEachDatabase
    void catchingTheFailureOfAnAutoFlushDoesNotCommitHalfACascade() {
        for (String plan : List.of("veto", "banned")) {
            assertThatThrownBy(() -> edit(Account.class, 1, account -> {
                        account.plan = plan;
                        assertThatThrownBy(() -> em.createQuery("from Device", Device.class)
                                        .getResultList())
                                .isInstanceOf(RuntimeException.class);
                    }))
                    .isInstanceOf(UnexpectedRollbackException.class);
        }
        assertOnlyTheNextTransactionCounts();
    }

    @OnEachDatabase
    void nothingLeaksIntoTheNextTransactionOfAnEntityManager() {
        try (EntityManager own = app.bean(EntityManagerFactory.class).createEntityManager()) {
            own.getTransaction().begin();
            own.find(Account.class, 1).plan = "veto";
            assertThatThrownBy(own::flush).hasMessage("Veto");
            own.getTransaction().rollback();

            own.getTransaction().begin();
            own.find(Account.class, 2).plan = "gold";
            own.getTransaction().commit();
        }
        assertPlans("basic", "gold");
    }

    @OnEachDatabase({Server.POSTGRESQL, Server.MARIADB, Server.MYSQL})
    void aConnectionThatIsKilledMidwayLeavesNothing() {
        boolean postgres = app.server == Server.POSTGRESQL;
        assertThatThrownBy(() -> edit(Account.class, 1, account -> {
                    int connection = jdbc.queryForObject(
                            postgres ? "select pg_backend_pid()" : "select connection_id()", Integer.class);
                    account.plan = "gold";
                    app.watching(
                            sql -> {
                                if (sql.startsWith("update device")) {
                                    meanwhile(() -> jdbc.execute(
                                            postgres
                                                    ? "select pg_terminate_backend(" + connection + ", 5000)"
                                                    : "kill " + connection));
                                }
                            },
                            em::flush);
                }))
                .isInstanceOf(RuntimeException.class);
        assertOnlyTheNextTransactionCounts();
    }

    private void assertOnlyTheNextTransactionCounts() {
        edit(Account.class, 2, account -> account.plan = "gold");
        assertPlans("basic", "gold");
    }

    private void assertPlans(String... plans) {
        for (String table : List.of("account", "seat", "device")) {
            assertThat(column(String.class, "plan", table)).as(table).containsExactly(plans);
        }
    }
}

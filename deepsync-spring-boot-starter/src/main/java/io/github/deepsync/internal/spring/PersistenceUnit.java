package io.github.deepsync.internal.spring;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.SchemaFinding;
import io.github.deepsync.internal.runtime.Operations;
import io.github.deepsync.internal.runtime.SyncUnit;
import io.github.deepsync.internal.session.entities.IdleSession;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.FlushMode;
import org.hibernate.Session;
import org.hibernate.engine.spi.SessionImplementor;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.dao.support.DataAccessUtils;
import org.springframework.orm.jpa.EntityManagerFactoryInfo;
import org.springframework.orm.jpa.EntityManagerFactoryUtils;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.JpaDialect;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.vendor.HibernateJpaDialect;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** One {@code EntityManagerFactory} that DeepSync is in, and its transactions. */
record PersistenceUnit(
        String name, EntityManagerFactory factory, PlatformTransactionManager transactions, SyncUnit sync) {

    private static final int MOST_ATTEMPTS = 50;

    boolean manages(Class<?> type) {
        return factory.getMetamodel().getEntities().stream().anyMatch(entity -> entity.getJavaType() == type);
    }

    EntityManager entityManager() {
        return SharedEntityManagerCreator.createSharedEntityManager(factory);
    }

    /** The session of the present transaction, if there is one for this factory. */
    Optional<Session> currentSession() {
        boolean jta = !(transactions instanceof JpaTransactionManager)
                && TransactionSynchronizationManager.isActualTransactionActive();
        if (jta ? CommitPhase.hasEnded() : !TransactionSynchronizationManager.hasResource(factory)) {
            return Optional.empty();
        }
        return Optional.ofNullable(EntityManagerFactoryUtils.getTransactionalEntityManager(factory))
                // With open-in-view it is a proxy, which denies being in a transaction that Spring began.
                .<Session>map(manager -> manager.unwrap(SessionImplementor.class))
                .filter(Session::isJoinedToTransaction);
    }

    <T> T write(Function<? super Operations, T> operation) {
        if (currentSession().isPresent() && TransactionSynchronizationManager.isCurrentTransactionReadOnly()) {
            throw new InvalidSyncRequestException(
                    "This DeepSync operation writes, and the current transaction is read-only. Call it in one that is not.");
        }
        return inTransaction(false, () -> run(operation));
    }

    /** Writes one batch of a long job. In a transaction of its own it is tried again if it loses against live traffic. */
    <T> T writeBatch(Function<? super Operations, T> operation) {
        boolean own = currentSession().isEmpty();
        for (int attempt = 1; ; attempt++) {
            try {
                return write(operation);
            } catch (ConcurrencyFailureException conflict) {
                if (!own || attempt == MOST_ATTEMPTS) {
                    throw conflict;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(
                        ThreadLocalRandom.current().nextInt(10 * attempt)));
            }
        }
    }

    <T> T read(Function<Operations, T> operation) {
        return inTransaction(true, () -> run(operation));
    }

    /** Not read-only, since that may lead to a replica, which a migration reaches later. */
    List<SchemaFinding> checkSchema() {
        return inTransaction(false, () -> {
            Session session = currentSession().orElseThrow();
            return translating(session, () -> sync.checkSchema(session));
        });
    }

    /** Reveals deleted rows in the session that this thread has, be it in a transaction or not. */
    <T extends @Nullable Object> T withDeleted(Supplier<T> work) {
        Object bound = TransactionSynchronizationManager.getResource(factory);
        Session session = bound instanceof SideTransaction side
                ? side.session()
                : bound instanceof EntityManagerHolder holder
                        ? holder.getEntityManager().unwrap(SessionImplementor.class)
                        : currentSession().orElse(null);
        return session == null ? work.get() : sync.operations(session).withDeleted(work);
    }

    /** Runs work with a {@link SideTransaction}, unless this thread has a session of this unit already. */
    void besideOthers(Runnable work, boolean commit) {
        if (!(transactions instanceof JpaTransactionManager)
                || TransactionSynchronizationManager.hasResource(factory)) {
            work.run();
            return;
        }
        boolean[] worked = {false};
        try {
            new SideTransaction(factory.createEntityManager())
                    .run(
                            factory,
                            () -> {
                                work.run();
                                worked[0] = true;
                            },
                            commit);
        } catch (PersistenceException failure) {
            throw worked[0] ? translated(failure) : failure;
        }
    }

    /** Joining needs no template. One would doom the caller's transaction for a mere bad argument. */
    private <T> T inTransaction(boolean readOnly, Supplier<T> work) {
        return currentSession().isPresent() ? work.get() : inNewTransaction(readOnly, work);
    }

    private <T> T inNewTransaction(boolean readOnly, Supplier<T> work) {
        TransactionTemplate template = new TransactionTemplate(transactions);
        // In afterCommit, Spring would have it join the transaction that has ended.
        template.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
        template.setReadOnly(readOnly);
        return Objects.requireNonNull(template.execute(status -> work.get()));
    }

    void andCommit(Runnable work) {
        inNewTransaction(false, () -> {
            work.run();
            return work;
        });
    }

    /** Runs work in a new transaction that always rolls back, and in a new session, so that no entity keeps its outcome. */
    void andRollBack(Runnable work) {
        Runnable undone = () -> new TransactionTemplate(transactions).executeWithoutResult(status -> {
            work.run();
            status.setRollbackOnly();
        });
        if (!(TransactionSynchronizationManager.unbindResourceIfPossible(factory)
                instanceof EntityManagerHolder view)) {
            undone.run();
            return;
        }
        try {
            new IdleSession(view.getEntityManager().unwrap(SessionImplementor.class)).shieldFrom(undone);
        } finally {
            TransactionSynchronizationManager.bindResource(factory, view);
        }
    }

    /** Flushes the present transaction, unless nothing of it will be committed. */
    void flush() {
        if (TransactionSynchronizationManager.getResource(factory) instanceof SideTransaction side
                && !side.hasBegun()) {
            return;
        }
        currentSession()
                .filter(session -> !TransactionSynchronizationManager.isCurrentTransactionReadOnly()
                        && !session.unwrap(SessionImplementor.class)
                                .accessTransaction()
                                .getRollbackOnly())
                .ifPresent(session -> translating(session, () -> {
                    session.flush();
                    return session;
                }));
    }

    void flushAsCommitWould() {
        if (TransactionSynchronizationManager.hasResource(factory)
                && currentSession()
                        .filter(session -> session.getHibernateFlushMode() != FlushMode.MANUAL)
                        .isPresent()) {
            flush();
        }
    }

    private <T> T run(Function<? super Operations, T> operation) {
        Session session = currentSession().orElseThrow();
        return translating(session, () -> operation.apply(sync.operations(session)));
    }

    /** Database errors come out as they do from a repository. */
    private <T> T translating(Session session, Supplier<T> work) {
        try {
            return work.get();
        } catch (PersistenceException failure) {
            session.unwrap(SessionImplementor.class).markForRollbackOnly();
            throw translated(failure);
        }
    }

    private RuntimeException translated(PersistenceException failure) {
        JpaDialect dialect = factory instanceof EntityManagerFactoryInfo info ? info.getJpaDialect() : null;
        return DataAccessUtils.translateIfNecessary(failure, dialect != null ? dialect : new HibernateJpaDialect());
    }
}

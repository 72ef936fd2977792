package io.github.deepsync.internal.spring;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import org.hibernate.Session;
import org.hibernate.engine.spi.SessionImplementor;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * A transaction of one persistence unit beside that of another. Repositories and transaction managers join it, but it
 * takes a connection only when it is first used. It does not share that with JDBC code or suspend the other transaction,
 * so two units may have the same data source.
 */
final class SideTransaction extends EntityManagerHolder {

    private final EntityManager manager;
    private boolean begun;

    SideTransaction(EntityManager manager) {
        super(manager);
        this.manager = manager;
        setTransactionActive(true);
        setSynchronizedWithTransaction(true);
    }

    @Override
    public EntityManager getEntityManager() {
        if (!begun) {
            begun = true;
            manager.getTransaction().begin();
        }
        return manager;
    }

    boolean hasBegun() {
        return begun;
    }

    /** The session, without beginning the transaction. */
    Session session() {
        return manager.unwrap(SessionImplementor.class);
    }

    /** Runs work with this as a factory's transaction, and commits it unless the work fails or that is not wanted. */
    void run(EntityManagerFactory factory, Runnable work, boolean commit) {
        TransactionSynchronizationManager.bindResource(factory, this);
        try (manager) {
            try {
                work.run();
                if (begun && commit) {
                    commit();
                }
            } finally {
                TransactionSynchronizationManager.unbindResource(factory);
                if (manager.getTransaction().isActive()) {
                    manager.getTransaction().rollback();
                }
            }
        }
    }

    private void commit() {
        if (isRollbackOnly() || manager.getTransaction().getRollbackOnly()) {
            throw new UnexpectedRollbackException(
                    "A transaction that DeepSync opened for the work was marked as rollback-only");
        }
        manager.flush();
        manager.getTransaction().commit();
    }
}

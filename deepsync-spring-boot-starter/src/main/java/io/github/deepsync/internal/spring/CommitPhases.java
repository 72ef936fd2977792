package io.github.deepsync.internal.spring;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.jta.JtaTransactionManager;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Has every transaction manager give each of its transactions a {@link CommitPhase}. */
final class CommitPhases implements BeanPostProcessor {
    private final ObjectProvider<PersistenceUnits> units;

    CommitPhases(ObjectProvider<PersistenceUnits> units) {
        this.units = units;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String beanName) {
        if (bean instanceof AbstractPlatformTransactionManager manager) {
            // Under JTA, Spring closes a session before Hibernate's last flush, where callbacks and listeners could not
            // use it.
            Runnable flush = manager instanceof JtaTransactionManager
                    ? () -> units.getObject().all().forEach(PersistenceUnit::flushAsCommitWould)
                    : () -> {};
            manager.addListener(new TransactionExecutionListener() {
                @Override
                public void afterBegin(TransactionExecution transaction, @Nullable Throwable failure) {
                    if (failure == null
                            && transaction.isNewTransaction()
                            && TransactionSynchronizationManager.isSynchronizationActive()) {
                        TransactionSynchronizationManager.registerSynchronization(new CommitPhase(flush));
                    }
                }
            });
        }
        return bean;
    }
}

package io.github.deepsync.internal.bridge;

import org.hibernate.annotations.DynamicUpdate;
import org.hibernate.engine.jdbc.batch.internal.BasicBatchKey;
import org.hibernate.engine.jdbc.mutation.internal.NoBatchKeyAccess;
import org.hibernate.engine.jdbc.mutation.spi.MutationExecutorService;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.mutation.UpdateCoordinatorStandard;
import org.hibernate.sql.model.PreparableMutationOperation;

/**
 * Lets Hibernate batch the updates of entities that write only their changed columns. It never does by itself, though
 * statements with the same text can go together like any others.
 */
public final class DynamicUpdateBatches {
    private DynamicUpdateBatches() {}

    /** Does nothing where the application asked for dynamic updates itself, or where Hibernate would not batch the usual update either. */
    public static void enable(EntityPersister persister) {
        if (persister.getUpdateCoordinator() instanceof UpdateCoordinatorStandard updates
                && !persister.getMappedClass().isAnnotationPresent(DynamicUpdate.class)
                && !persister.hasUpdateGeneratedProperties()
                && !persister.optimisticLockStyle().isAllOrDirty()) {
            Hook.UPDATE_BATCHES.require(() -> Fields.replace(
                    updates, MutationExecutorService.class, usual -> batching(usual, persister.getEntityName())));
        }
    }

    private static MutationExecutorService batching(MutationExecutorService usual, String entity) {
        return (key, operations, session) -> usual.createExecutor(
                key == NoBatchKeyAccess.INSTANCE
                                && session.isTransactionInProgress()
                                && operations.getNumberOfOperations() == 1
                                && operations.getSingleOperation() instanceof PreparableMutationOperation update
                        ? () -> new BasicBatchKey(entity + "#" + update.getSqlString())
                        : key,
                operations,
                session);
    }
}

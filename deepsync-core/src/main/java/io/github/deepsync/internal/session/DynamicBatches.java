package io.github.deepsync.internal.session;

import io.github.deepsync.internal.bridge.Parts;
import io.github.deepsync.internal.schema.MappedEntity;
import org.hibernate.annotations.DynamicUpdate;
import org.hibernate.engine.jdbc.batch.internal.BasicBatchKey;
import org.hibernate.engine.jdbc.mutation.internal.NoBatchKeyAccess;
import org.hibernate.engine.jdbc.mutation.spi.MutationExecutorService;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.model.PreparableMutationOperation;

/**
 * Lets Hibernate batch the updates of entities that write only their changed columns. It never does by itself, though
 * statements with the same text can go together like any others.
 */
public final class DynamicBatches {
    private DynamicBatches() {}

    /** Does nothing where the application asked for dynamic updates itself, where Hibernate would not batch the entity's usual update either, or keeps its parts elsewhere. */
    public static void enable(MappedEntity entity) {
        EntityPersister persister = entity.persister();
        if (!entity.dynamicUpdate()
                || persister.getMappedClass().isAnnotationPresent(DynamicUpdate.class)
                || persister.hasUpdateGeneratedProperties()
                || persister.optimisticLockStyle().isAllOrDirty()) {
            return;
        }
        Parts.replaceIfPresent(
                persister.getUpdateCoordinator(),
                MutationExecutorService.class,
                usual -> batching(usual, persister.getEntityName()));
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

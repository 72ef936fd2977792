package io.github.deepsync.data;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.SyncReport;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;

/**
 * The trash of an entity with {@link io.github.deepsync.Deleted}, as a fragment of its repository. It needs no set-up.
 *
 * <pre>
 * interface Authors extends JpaRepository&lt;Author, Long&gt;, SoftDeleteRepository&lt;Author, Long&gt; {}
 * </pre>
 *
 * @param <T> the entity
 * @param <ID> the type of its id
 */
public interface SoftDeleteRepository<T, ID> {
    /** The rows that were deleted directly. Those that went with them are left out, if the entity has a flag that tells. */
    Page<T> findDeleted(Pageable pageable);

    /** As {@link io.github.deepsync.DeepSync#restore}. */
    SyncReport restoreById(ID id);

    /**
     * As {@code save}, but a deleted row with the entity's id is first restored, with what went with it. It then takes the entity's
     * values, whatever version and marker that holds. An empty collection does not make orphans of the rows that have come back.
     *
     * @return the managed entity
     */
    default <S extends T> S saveOrRestore(S entity) {
        throw new InvalidSyncRequestException(
                getClass().getName()
                        + " does not implement SoftDeleteRepository.saveOrRestore. Call it on a Spring Data JPA repository, or override it.");
    }

    /** As {@link io.github.deepsync.DeepSync#purge}: it also destroys a row that is live, and cannot be undone. */
    SyncReport purgeById(ID id);
}

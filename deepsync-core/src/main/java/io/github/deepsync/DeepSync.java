package io.github.deepsync;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The operations that an application asks for by name. Everyday cascades need none of them: they run at flush.
 *
 * <pre>
 * deepSync.delete(Author.class, id);
 * SyncReport report = deepSync.restore(Author.class, id);
 * long postsBack = report.count(Post.class);
 * </pre>
 *
 * <p>Every method but {@link #preview} joins the current transaction or opens one. Those that write flush its pending
 * changes first. The starter provides the implementation; later releases may add methods.
 */
public interface DeepSync {

    /**
     * Deletes a row in its entity's own style, and cascades. A soft delete keeps all the row's links.
     * Deleting a soft-deleted row only makes it count as deleted directly.
     *
     * @throws RowNotFoundException if there is no such row, live or soft-deleted
     * @throws DeleteRestrictedException if the delete is not allowed
     */
    SyncReport delete(Class<?> type, Object id);

    /**
     * Brings back a soft-deleted row, and the rows that went because of it. Rows that were deleted directly stay
     * deleted. Restoring a live row does nothing.
     *
     * @throws RowNotFoundException if there is no such row, live or soft-deleted
     * @throws InvalidSyncRequestException if the type is not soft-deletable
     */
    SyncReport restore(Class<?> type, Object id);

    /**
     * Physically removes a row, live or soft-deleted. Over the edges that cascade, it also removes every target that is
     * left with no source row at all or is held under {@link DeleteRule#ALWAYS}. This cannot be undone.
     *
     * @throws RowNotFoundException if there is no such row, live or soft-deleted
     * @throws DeleteRestrictedException if the delete is not allowed
     */
    SyncReport purge(Class<?> type, Object id);

    /** Does {@link #delete} for several rows, in one cascade. Ids with no row are skipped. */
    default SyncReport deleteAll(Class<?> type, Collection<?> ids) {
        throw notImplemented("deleteAll");
    }

    /** Does {@link #restore} for several rows, in one cascade. Ids with no row are skipped. */
    default SyncReport restoreAll(Class<?> type, Collection<?> ids) {
        throw notImplemented("restoreAll");
    }

    /** Does {@link #purge} for several rows, in one cascade. Ids with no row are skipped. */
    default SyncReport purgeAll(Class<?> type, Collection<?> ids) {
        throw notImplemented("purgeAll");
    }

    /**
     * Purges the rows of a type that were soft-deleted before a time, in batches. Called outside a transaction, it commits
     * each. A row is skipped, and reported as held back, if its purge would take a row that is live or was deleted later,
     * or if a remaining row refers to it by a key that cannot be cleared. The report counts the purged rows themselves too.
     *
     * @throws InvalidSyncRequestException if the type's marker holds no time
     */
    default SyncReport purgeDeletedBefore(Class<?> type, Instant time) {
        throw notImplemented("purgeDeletedBefore");
    }

    /**
     * Runs the work with {@link Deleted} rows visible, in every persistence unit: in its current transaction, or a
     * new one. Calls may nest. It does not reach a further transaction that the work opens, nor collections that are loaded already.
     */
    default <T extends @Nullable Object> T withDeleted(Supplier<T> work) {
        throw notImplemented("withDeleted");
    }

    /**
     * Treats the present values and soft deletions of these rows as fresh changes, as is needed after bulk JPQL or SQL.
     * That overwrites deliberate differences, so {@link #preview} it first. Ids with no row are skipped, and former
     * links cannot be seen: {@link #repair} fixes the roll-ups that those leave wrong.
     */
    SyncReport sync(Class<?> type, Collection<?> ids);

    /** Does {@link #sync} for every row of a type, in batches. */
    SyncReport syncAll(Class<?> type);

    /**
     * Runs the work in a transaction of its own, reports its cascades, and rolls back. No {@link SyncListener} hears of
     * it. <strong>JPA callbacks do run</strong>, and whatever they or the work do outside the database is not undone.
     *
     * @throws InvalidSyncRequestException if a transaction is already active
     */
    SyncReport preview(Runnable work);

    /** Compares every roll-up, synced value and soft deletion with its sources. Writes nothing and locks nothing. */
    DriftReport verify();

    /**
     * Computes every wrong roll-up anew, and cascades from there. It leaves the {@linkplain DriftReport#differences
     * differences}. Called outside a transaction, it commits batch by batch, so that it holds no lock for long.
     */
    SyncReport repair();

    /**
     * Finds what the real schema lacks: columns, indexes, and unique keys that leave deleted rows out. Run in order, the
     * findings' statements are the whole migration. It asks on the connection of the current transaction, and so checks that
     * tenant's schema. It changes nothing, and leaves out what {@code deepsync.schema-check.ignore} names.
     */
    default List<SchemaFinding> checkSchema() {
        throw notImplemented("checkSchema");
    }

    /**
     * Runs the work with no cascade for the changes that it makes on this thread. Calls may nest. To tell those changes
     * from earlier and later ones, it flushes before and after the work.
     */
    void withoutSync(Runnable work);

    /** Methods that came after the first release have a body, so that an application's own implementation still compiles. */
    private InvalidSyncRequestException notImplemented(String method) {
        return new InvalidSyncRequestException(getClass().getName() + " does not implement DeepSync." + method
                + ". Override it, or use the starter's bean.");
    }
}

package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows, and keeps loaded entities and caches in step with them. The rows are locked already.
 *
 * <p>A {@code stamp} predicate picks the rows that should get a new version and last-modified time with the write.
 * A {@code sweep} finds exactly the given rows by their foreign key, and is used where that takes fewer statements.
 */
public interface RowWriter {

    /** Writes several properties of the same rows at once. */
    void assign(List<Assignments> properties, Predicate<Key> stamp);

    /** Gives a sweep's values to the rows that it finds, which come with those that they hold. */
    void assign(Sweep.Assign sweep, List<StoredRow> rows, Predicate<Key> stamp);

    /** Writes values that may yet change, for later reads to see. Nobody is told, and no row is stamped. */
    void draft(Property property, List<Assignment> assignments);

    void softDelete(
            EntityType type,
            List<Key> keys,
            Function<Key, Instant> time,
            boolean flag,
            @Nullable Sweep sweep,
            Predicate<Key> stamp);

    void restore(EntityType type, List<StoredRow> rows, @Nullable Sweep sweep, Predicate<Key> stamp);

    /** Writes {@code @DeletedByCascade} alone. */
    void flag(EntityType type, List<Key> keys, boolean flag, Predicate<Key> stamp);

    /** Completes a delete or a restore for which Hibernate has written the marker: {@code @DeletedBy}, and the caches. */
    void markedDirectly(EntityType type, Collection<Key> keys, boolean deleted);

    /** Stamps the rows. */
    void touch(EntityType type, List<Key> keys);

    /** Sets the foreign key of these rows, which are at the far end of the route, to null. */
    void clearKey(Route route, List<Key> holders, Predicate<Key> stamp);

    /** Removes the join rows that these rows have along a route. */
    void dropLinks(Route route, Collection<Key> from);

    /** Keeps what this transaction has of a row out of the shared caches. */
    void uncache(EntityType type, Key key);

    /** Reads what a row has in secondary tables, which any {@code remove} deletes. Returns how to put that back. */
    Runnable saveSecondaryRows(EntityType type, Key key);

    /**
     * Takes an owner's links to deleted rows out of the way of a write to its collection. Returns how to put them back.
     *
     * @param known the rows that the collection was loaded with, whose links are Hibernate's to write
     * @param kept those of them whose links are to be put back all the same
     */
    Runnable setHiddenLinksAside(Route route, Key owner, CollectionShape shape, Set<Key> known, Set<Key> kept);

    /** Removes rows physically. */
    void destroy(EntityType type, Collection<Key> keys);

    /** Sends the statements that Hibernate still holds in a batch, and forgets which entities were loaded. */
    void catchUp();

    /** Runs the update callbacks and audits of all the rows written so far, once for each. */
    void finish();
}

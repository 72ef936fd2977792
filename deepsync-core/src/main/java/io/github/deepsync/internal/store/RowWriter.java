package io.github.deepsync.internal.store;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Writes rows, and keeps in step whatever shows them: loaded entities, caches, callbacks and audits. */
public interface RowWriter extends WriteSupport {
    /**
     * Makes a change.
     *
     * @param needs at least what {@link #needs} says. Rows that are not given by key can tell no more than their keys.
     * @param stamp picks the rows that get a new version and last-modified time. Rows that are not given by key all do.
     */
    WriteResult write(RowSet rows, Change change, Set<Need> needs, Predicate<Key> stamp);

    /** Makes a change that no cascade reports, and that stamps no row. */
    default void write(RowSet.Keys rows, Change change) {
        write(rows, change, needs(rows.type(), change), key -> false);
    }

    /** Those of some locked rows whose computed value is not what it should be, if {@link #canWriteUnread} holds. */
    List<Key> stale(RowSet.ReachedFrom rows, Change.Compute change);

    /** Writes values that may yet change, for later reads to see. Nobody is told, and no row is stamped. */
    void draft(Property property, Map<Key, @Nullable Object> values);

    /** Completes a delete or a restore for which Hibernate has written the marker: {@code @DeletedBy}, and the caches. */
    void markedDirectly(EntityType type, Collection<Key> keys, boolean deleted);

    /** Removes the join rows that these rows have along a route. */
    void dropLinks(Route route, Collection<Key> from);

    /** Shows the loaded entities among some rows what a statement of the application's has stored in some of their attributes. */
    void showStored(EntityType type, List<Key> keys, List<Property> properties);

    /** Keeps what this transaction has of a row out of the shared caches. */
    void uncache(EntityType type, Key key);

    /** Sends the statements that Hibernate still holds in a batch, and forgets which entities were loaded. */
    void catchUp();

    /** Runs the update callbacks and audits of all the rows written so far, once for each. */
    void finish();
}

package io.github.deepsync.internal.store;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Locks rows until the transaction ends, in key order. Whatever is read after a lock is at least as new as the last
 * transaction that held it, or else the lock fails with an error that can be retried.
 */
public interface RowLocker {

    /** Locks the rows that exist among these keys, and returns them. */
    List<StoredRow> lock(EntityType type, Collection<Key> keys, List<Property> properties);

    default List<StoredRow> lock(EntityType type, Collection<Key> keys) {
        return lock(type, keys, List.of());
    }

    /** Locks rows that are about to gain or lose links along some routes, and reads ahead what a cascade will then ask of them. */
    List<StoredRow> lockForLinks(EntityType type, Collection<Key> keys, Collection<Route> routes);

    /** Locks the rows, live or not, that a route leads to from some sources, and returns them. */
    List<StoredRow> lockReached(RowSet.ReachedFrom reached, List<Property> properties);

    /**
     * Locks the parent of one row that is locked and holds the route's foreign key, together with what {@link TotalReader#shares} says
     * of it.
     */
    Optional<LockedParent> lockParent(
            Route route, Key child, Liveness which, List<Property> properties, List<RollupChannel> rollups);

    /**
     * Locks rows of a tree, and perhaps some above them, from the bottom up.
     *
     * @param route from a row to its parent
     * @param properties those to read of each row
     */
    List<TreeRow> lockUpwards(Route route, Collection<Key> keys, List<Property> properties);

    /** Whether an {@code UPDATE} waits for and locks every row that it looks at, also one that it leaves as it is. */
    boolean locksByWriting();

    /** Locks those rows without reading them. Returns how many there are, or nothing if they must be locked one by one. */
    OptionalLong lockUnread(RowSet.ReachedFrom reached);

    /** Keeps other transactions from changing these rows, and returns those that exist. */
    List<StoredRow> share(EntityType type, Collection<Key> keys);

    /** Keeps other transactions from destroying these rows, and returns those that exist. */
    List<StoredRow> keep(EntityType type, Collection<Key> keys);

    /** Rows that are locked, and that a cascade is about to write, are first going to be referred to. */
    void beforeReferring(EntityType type, Collection<Key> keys);

    /** Whether this transaction inserts a row, so that it needs no lock. Locking one that is yet to come would lock a gap. */
    boolean isOwn(EntityType type, Key key);

    /** Locks the targets of rows that are about to be written, on a database that would deadlock otherwise. */
    void lockBeforeSources(Route route, Collection<Key> sources);

    /**
     * The sources that a query will lock when it reads them for these targets, on a database where it does. They are to be
     * locked before the targets, as their own writers do.
     */
    Set<Key> sourcesLockedByReading(Route route, Collection<Key> targets);

    /** Whether writing a foreign key locks the row it refers to against updates. */
    boolean locksReferencedRows();
}

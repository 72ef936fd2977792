package io.github.deepsync.internal.store;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import java.util.Set;

/** What the planner asks of the store, before it picks how rows are written. */
public interface WriteSupport {
    /** What a type's caches, callbacks, audits and search indexes must know of a change to its rows. */
    Set<Need> needs(EntityType type, Change change);

    /** Whether SQL can make a change to the rows at the far end of a route, and come to just what Java would. */
    boolean canWriteUnread(Route route, Change change);

    /** The rows of a type that the session holds. A write that is not by key would leave their entities stale. */
    Set<Key> loaded(EntityType type);

    /** How many rows an unread sweep would change. It stops counting soon after a limit. */
    long countNeeding(RowSet.ReachedFrom rows, Change change, long limit);
}

package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.engine.LockPlan;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.rows.TypedKey;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one flush is about to write. An auto-flush may find that it need not, and then nothing of this is left. */
final class FlushState {
    /** The rows whose links are to be read before the first statement. */
    final KeySets<Route> unreadLinks = new KeySets<>();

    final EmptiedCollections emptied = new EmptiedCollections();

    /** The rows whose collections it will write, which counts as an update though no event says so. */
    final KeySets<EntityType> collectionOwners = new KeySets<>();

    /** Rows for which it matters whether another transaction has deleted or restored them since they were loaded. */
    final KeySets<EntityType> doubtfulMarkers = new KeySets<>();

    /** What their markers said just before it wrote them. */
    final Map<TypedKey, Boolean> wasLive = new HashMap<>();

    /** The rows whose own references it will change. */
    final KeySets<Route> relinked = new KeySets<>();

    /** The locks that are yet to be taken, if it has any rows of the graph. */
    @Nullable
    LockPlan locks;
}

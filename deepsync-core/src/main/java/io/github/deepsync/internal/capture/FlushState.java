package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.engine.LockPlan;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.rows.TypedKey;
import io.github.deepsync.internal.rows.ValueWatch;
import io.github.deepsync.internal.schema.Attribute;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.event.spi.AutoFlushEvent;
import org.jspecify.annotations.Nullable;

/** What one flush is about to write. An auto-flush may find that it need not, and then nothing of this is left. */
final class FlushState {
    /** The query that asks for it, if a cascade that concerns that query is a reason to flush. */
    final @Nullable AutoFlushEvent query;

    /** Whether DeepSync asks for it, for what callbacks and listeners did after the application's own. */
    final boolean followsUp;

    /** The rows whose links are to be read before the first statement. */
    final KeySets<Route> unreadLinks = new KeySets<>();

    /** The rows of which more is to be read before the first statement: the links that they are, and indirect values. */
    final KeySets<Tracking> unreadRows = new KeySets<>();

    /** The rows whose shares in roll-ups are to be read before the first statement. */
    final KeySets<Tracking> unreadShares = new KeySets<>();

    final List<ValueWatch> values = new ArrayList<>();
    final EmptiedCollections emptied = new EmptiedCollections();

    /** The rows whose collections it will write, which counts as an update though no event says so. */
    final KeySets<EntityType> collectionOwners = new KeySets<>();

    /** Rows for which it matters whether another transaction has deleted or restored them since they were loaded. */
    final KeySets<EntityType> doubtfulMarkers = new KeySets<>();

    /** What their markers said just before it wrote them. */
    final Map<TypedKey, Boolean> wasLive = new HashMap<>();

    /** The rows that it gives a source which must not be deleted. */
    final KeySets<EntityType> moved = new KeySets<>();

    /** The hidden links of the collections that it has written, which are to be put back. */
    final List<Runnable> hiddenLinks = new ArrayList<>();

    /** The rows whose own references it will change. */
    final KeySets<Route> relinked = new KeySets<>();

    /** The owners of one-to-ones that it gives a new partner, by the route from that partner. */
    final KeySets<Route> succeeded = new KeySets<>();

    /** The removed entities that had to let go of a key, and the attributes that show it. */
    final IdentityHashMap<Object, List<Attribute>> displaced = new IdentityHashMap<>();

    /** The collections of softly removed entities, which it leaves in the database. */
    final List<PersistentCollection<?>> keptCollections = new ArrayList<>();

    /** The entities whose deletes a listener of the application's has vetoed. */
    final Set<Object> vetoed = Collections.newSetFromMap(new IdentityHashMap<>());

    /** What is to be done once the delete that is under way has run. */
    @Nullable
    Runnable putBack;

    /** Whether it has decided which orphans go. */
    boolean orphansSettled;

    /** The locks that are yet to be taken, if it has any rows of the graph. */
    @Nullable
    LockPlan locks;

    FlushState(@Nullable AutoFlushEvent query, boolean followsUp) {
        this.query = query;
        this.followsUp = followsUp;
    }
}

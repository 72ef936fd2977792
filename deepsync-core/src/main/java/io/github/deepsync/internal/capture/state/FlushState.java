package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.engine.LockPlan;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.sql.writes.HiddenJoinRows;
import io.github.deepsync.internal.store.TypedKey;
import io.github.deepsync.internal.store.ValueWatch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.event.spi.AutoFlushEvent;
import org.jspecify.annotations.Nullable;

/** What one flush is about to write. An auto-flush may find that it need not, and then nothing of this is left. */
public final class FlushState {
    /** The query that asks for it, if a cascade that concerns that query is a reason to flush. */
    public final @Nullable AutoFlushEvent query;

    /** Whether DeepSync asks for it, for what callbacks and listeners did after the application's own. */
    public final boolean followsUp;

    /** The rows whose links are to be read before the first statement. */
    public final GroupedKeys<Route> unreadLinks = new GroupedKeys<>();

    /** A set of which Hibernate will write some links, and no others. */
    public record EditedSet(Route route, Key owner, SetWrite write) {}

    /** By collection, with one for each subclass that it may hold. No other of its links is to be read. */
    public final IdentityHashMap<Object, List<EditedSet>> editedSets = new IdentityHashMap<>(2);

    /** The rows of which more is to be read before the first statement: the links that they are, and indirect values. */
    public final GroupedKeys<WatchedAttributes> unreadRows = new GroupedKeys<>();

    /** The rows whose shares in roll-ups are to be read before the first statement. */
    public final GroupedKeys<WatchedAttributes> unreadShares = new GroupedKeys<>();

    public final List<ValueWatch> values = new ArrayList<>();
    public final EmptiedCollections emptied = new EmptiedCollections();

    /** The rows whose collections it will write, which counts as an update though no event says so. */
    public final GroupedKeys<EntityType> collectionOwners = new GroupedKeys<>();

    /** Rows for which it matters whether another transaction has deleted or restored them since they were loaded. */
    public final GroupedKeys<EntityType> doubtfulMarkers = new GroupedKeys<>();

    /** What their markers said just before it wrote them. */
    public final Map<TypedKey, Boolean> wasLive = new HashMap<>();

    /** The rows that it gives a source which must not be deleted. */
    public final GroupedKeys<EntityType> moved = new GroupedKeys<>();

    /** The hidden links of the collections that it has written, which are to be put back. */
    public final List<Runnable> hiddenLinks = new ArrayList<>();

    /** The join rows that must stay if Hibernate removes all the links of a collection. */
    public final Map<CollectionKey, HiddenJoinRows> hiddenJoinRows = new HashMap<>();

    /** The rows whose own references it will change. */
    public final GroupedKeys<Route> relinked = new GroupedKeys<>();

    /** The owners of one-to-ones that it gives a new partner, by the route from that partner. */
    public final GroupedKeys<Route> succeeded = new GroupedKeys<>();

    /** The removed entities that had to let go of a key, and the attributes that show it. */
    public final IdentityHashMap<Object, List<Attribute>> displaced = new IdentityHashMap<>();

    /** The collections of softly removed entities, which it leaves in the database. */
    public final List<PersistentCollection<?>> keptCollections = new ArrayList<>();

    /** The entities whose deletes a listener of the application's has vetoed. */
    public final Set<Object> vetoed = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Whether it has decided which orphans go. */
    public boolean orphansSettled;

    /** The locks that are yet to be taken, if it has any rows of the graph. */
    public @Nullable LockPlan locks;

    public FlushState(@Nullable AutoFlushEvent query, boolean followsUp) {
        this.query = query;
        this.followsUp = followsUp;
    }
}

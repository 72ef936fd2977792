package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.session.entities.ReferenceCleaner;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The entities that a session has been asked to remove since it last wrote. */
public final class RemovedEntities {
    /** Those that JPA's cascade removed along with another. */
    public final Set<Object> withOwner = Collections.newSetFromMap(new IdentityHashMap<>(1));

    /** Those that were removed straight after a merge, as by a repository's delete. What the copy left out is no edit. */
    public final Set<Object> forms = Collections.newSetFromMap(new IdentityHashMap<>(1));

    /** Those with {@code @Deleted} whose markers are set and yet to be written. Outside a transaction, nothing else remembers them. */
    public final Set<Object> unflushedMarks = Collections.newSetFromMap(new IdentityHashMap<>(1));

    /** The types of all that can take other rows along. */
    public final Set<EntityType> types = new HashSet<>();

    /** Those with {@code @Deleted} that a flush has just found to be orphans, and that may yet have a new parent. */
    public final List<Object> orphans = new ArrayList<>();

    /** The routes over which each orphan was let go. Whoever has it over one of those has adopted it. */
    public final IdentityHashMap<Object, List<Route>> orphanedAlong = new IdentityHashMap<>(1);

    /** Those with {@code @Deleted} that JPA's cascade reached, and that stay managed until an edge takes them. */
    public final Set<Object> leftToEdges = Collections.newSetFromMap(new IdentityHashMap<>(1));

    /** Those with {@code @Deleted} that were deleted already. */
    public final Set<Object> deletedAgain = Collections.newSetFromMap(new IdentityHashMap<>(1));

    /** Who refers to whom in the session, as of the start of the present flush or query. */
    public @Nullable ReferenceCleaner references;

    /** What Hibernate loads along with a proxy, while it removes that. */
    public @Nullable List<Object> loadedAlong;

    /** The last merge, until the next remove. */
    public @Nullable MergedCopy lastMerged;

    /** Whether there may be any that others still refer to. */
    public boolean any;

    private @Nullable Instant time;

    /** One time for all the soft removes of a flush, so that they cascade together. */
    public Instant now() {
        if (time == null) {
            time = Instant.now().truncatedTo(ChronoUnit.MICROS);
        }
        return time;
    }
}

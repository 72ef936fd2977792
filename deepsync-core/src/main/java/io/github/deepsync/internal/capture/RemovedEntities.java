package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.session.References;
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
final class RemovedEntities {
    /** Those that JPA's cascade removed along with another. */
    final Set<Object> withOwner = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Those that were removed straight after a merge, as by a repository's delete. What the copy left out is no edit. */
    final Set<Object> forms = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Those with {@code @Deleted} whose markers are set and yet to be written. Outside a transaction, nothing else remembers them. */
    final Set<Object> unflushedMarks = Collections.newSetFromMap(new IdentityHashMap<>());

    /** The types of all that can take other rows along. */
    final Set<EntityType> types = new HashSet<>();

    /** Those with {@code @Deleted} that a flush has just found to be orphans, and that may yet have a new parent. */
    final List<Object> orphans = new ArrayList<>();

    /** The routes over which each orphan was let go. Whoever has it over one of those has adopted it. */
    final IdentityHashMap<Object, List<Route>> orphanedAlong = new IdentityHashMap<>();

    /** Those with {@code @Deleted} that JPA's cascade reached, and that stay managed until an edge takes them. */
    final Set<Object> leftToEdges = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Those with {@code @Deleted} that were deleted already. */
    final Set<Object> deletedAgain = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Who refers to whom in the session, as of the start of the present flush or query. */
    @Nullable
    References references;

    /** What Hibernate loads along with a proxy, while it removes that. */
    @Nullable
    List<Object> loadedAlong;

    /** The last merge, until the next remove. */
    @Nullable
    MergedCopy lastMerged;

    /** Whether there may be any that others still refer to. */
    boolean any;

    private @Nullable Instant time;

    /** One time for all the soft removes of a flush, so that they cascade together. */
    Instant now() {
        if (time == null) {
            time = Instant.now().truncatedTo(ChronoUnit.MICROS);
        }
        return time;
    }
}

package io.github.deepsync.internal.capture;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The entities that a session has been asked to remove. */
final class RemovedEntities {
    /** Those that JPA's cascade removed along with another. */
    final Set<Object> withOwner = Collections.newSetFromMap(new IdentityHashMap<>());

    /** The entity that a detached copy was merged into, until the next flush or remove. */
    @Nullable
    Object lastMerged;

    /** Whether there may be any that others still refer to. */
    boolean any;
}

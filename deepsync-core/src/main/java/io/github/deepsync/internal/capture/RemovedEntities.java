package io.github.deepsync.internal.capture;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;

/** The entities that a session has been asked to remove. */
final class RemovedEntities {
    /** Those that JPA's cascade removed along with another. */
    final Set<Object> withOwner = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Whether there may be any that others still refer to. */
    boolean any;
}

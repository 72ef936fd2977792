package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.rows.KeySets;

/** One call of {@code remove}, with all that JPA cascades from it. */
final class RemoveCall {
    /** The rows that the application took out of the entities that are being removed. */
    final KeySets<EntityType> orphans = new KeySets<>();
}

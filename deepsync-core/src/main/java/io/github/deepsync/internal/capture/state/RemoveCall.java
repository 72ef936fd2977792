package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.GroupedKeys;

/**
 * One call of {@code remove}, the application's or one that JPA cascades from it.
 *
 * @param soft whether it is a soft delete, or one of an entity that DeepSync does not know
 * @param form whether the application's call was given a copy that it had just merged
 * @param byFlush whether the outermost call removes an orphan
 * @param orphans the rows that the application took out of the entities that are being removed, shared by all the calls
 */
public record RemoveCall(boolean soft, boolean form, boolean byFlush, GroupedKeys<EntityType> orphans) {}

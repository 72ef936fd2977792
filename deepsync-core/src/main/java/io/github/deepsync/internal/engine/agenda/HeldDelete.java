package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.store.TypedKey;
import org.jspecify.annotations.Nullable;

/**
 * A physical delete that Hibernate was about to run, and that waits for the cascade to deal with the row's targets.
 *
 * @param row null for an entity that the graph does not know, which only keeps its place in the order
 */
public record HeldDelete(@Nullable TypedKey row, Runnable statement) {}

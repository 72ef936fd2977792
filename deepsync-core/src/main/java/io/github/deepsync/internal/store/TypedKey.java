package io.github.deepsync.internal.store;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.Key;

/** One row of one type. */
public record TypedKey(EntityType type, Key key) {}

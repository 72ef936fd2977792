package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;

/** One row of one type. */
public record TypedKey(EntityType type, Key key) {}

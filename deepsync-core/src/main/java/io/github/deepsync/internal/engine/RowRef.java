package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;

/** One row of one type. */
public record RowRef(EntityType type, Key key) {}

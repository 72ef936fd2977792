package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.graph.Key;
import org.jspecify.annotations.Nullable;

/** A new value for a property of one row. */
public record Assignment(
        Key key, @Nullable Object before, @Nullable Object after) {}

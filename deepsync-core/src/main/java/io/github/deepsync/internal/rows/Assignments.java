package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.graph.PropertyChannel;
import java.util.List;

/** The new values of one property, for some rows. */
public record Assignments(PropertyChannel channel, List<Assignment> rows) {}

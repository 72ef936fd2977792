package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Cause;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of judging one row.
 *
 * @param agreed false if the sources disagree, so that the row keeps its own value
 */
public record Verdict(boolean agreed, @Nullable Object value, Cause cause) {}

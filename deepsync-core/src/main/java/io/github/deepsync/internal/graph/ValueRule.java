package io.github.deepsync.internal.graph;

import io.github.deepsync.Agreement;
import org.jspecify.annotations.Nullable;

/**
 * How a {@code @Syncable} property takes its value.
 *
 * @param enforced whether only DeepSync writes it
 * @param and a boolean of the same row that must be true as well
 */
public record ValueRule(
        Agreement agreement, boolean enforced, @Nullable Property and) {}

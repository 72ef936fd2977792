package io.github.deepsync.internal.rows;

import org.jspecify.annotations.Nullable;

/**
 * An aggregate over some rows, in a form that can be joined with that over others.
 *
 * @param count the rows, or the values that are not null
 * @param value their sum, or the least or greatest of them
 */
public record Subtotal(long count, @Nullable Object value) {}

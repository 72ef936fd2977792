package io.github.deepsync.internal.schema;

import org.jspecify.annotations.Nullable;

/**
 * What a roll-up takes from each row of one type, as SQL.
 *
 * @param operand null to count rows
 * @param where null if every live row counts
 */
public record Aggregated(
        @Nullable Fragment operand, @Nullable Fragment where) {}

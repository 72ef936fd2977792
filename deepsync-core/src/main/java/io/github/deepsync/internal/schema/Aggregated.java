package io.github.deepsync.internal.schema;

import org.jspecify.annotations.Nullable;

/**
 * What a roll-up takes from each row of one type, as SQL.
 *
 * @param operand null to count rows, or to pick one
 * @param where null if every live row counts
 * @param picked null unless it takes the value of one row
 */
public record Aggregated(
        @Nullable Fragment operand,
        @Nullable Fragment where,
        @Nullable Picked picked) {

    /** The value of the row that comes first or last in an order. */
    public record Picked(Formula value, Fragment order) {}
}

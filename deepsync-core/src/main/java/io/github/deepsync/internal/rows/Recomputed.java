package io.github.deepsync.internal.rows;

import java.util.List;

/**
 * What the database did when it worked out a property of many rows itself.
 *
 * @param some a few of the changed rows, with their new values
 */
public record Recomputed(long rows, List<StoredRow> some) {}

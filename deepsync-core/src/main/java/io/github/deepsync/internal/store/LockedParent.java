package io.github.deepsync.internal.store;

import org.jspecify.annotations.Nullable;

/**
 * The row that a changed one feeds.
 *
 * @param share what the changed row gives it now; null if that is deleted
 */
public record LockedParent(StoredRow row, @Nullable RollupShare share) {}

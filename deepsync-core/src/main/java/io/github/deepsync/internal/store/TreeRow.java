package io.github.deepsync.internal.store;

import io.github.deepsync.internal.keys.Key;
import org.jspecify.annotations.Nullable;

/**
 * A locked row of a tree.
 *
 * @param parent null for a root
 * @param large whether it has too many children to be counted anew at every change
 */
public record TreeRow(StoredRow row, @Nullable Key parent, boolean large) {}

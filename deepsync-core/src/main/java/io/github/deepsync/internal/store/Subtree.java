package io.github.deepsync.internal.store;

import io.github.deepsync.internal.keys.Key;
import java.util.Set;

/**
 * Some of the rows below others in a hierarchy, as a query that locks nothing has found them.
 *
 * @param changing those of them that a change would go on through
 */
public record Subtree(Set<Key> rows, Set<Key> changing) {}

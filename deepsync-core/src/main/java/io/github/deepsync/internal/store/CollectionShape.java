package io.github.deepsync.internal.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a collection stores with each of its links.
 *
 * @param index the column that holds a link's position in a list, if one does
 * @param mapKey the columns of a map's key, if they are in a join table
 * @param owning false if the other end writes the links, and the collection at most their positions
 */
public record CollectionShape(@Nullable String index, List<String> mapKey, boolean owning) {}

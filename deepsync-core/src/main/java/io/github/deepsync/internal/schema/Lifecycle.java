package io.github.deepsync.internal.schema;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What else must happen when a row of some type is written.
 *
 * @param lastModified the attribute with Spring Data's {@code @LastModifiedDate}, which a callback sets
 * @param lastModifiedBy the same for {@code @LastModifiedBy}
 * @param generated attributes whose update generator needs the entity
 * @param observesUpdates whether callbacks, generators or Envers must see each updated entity
 * @param observesRemovals the same for removed ones
 */
public record Lifecycle(
        List<Stamp> stamps,
        @Nullable Attribute lastModified,
        @Nullable Attribute lastModifiedBy,
        List<Attribute> generated,
        boolean observesUpdates,
        boolean observesRemovals) {}

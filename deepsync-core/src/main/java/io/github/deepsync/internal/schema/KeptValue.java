package io.github.deepsync.internal.schema;

import org.jspecify.annotations.Nullable;

/**
 * An attribute that only DeepSync writes. Hibernate's updates leave its column out.
 *
 * @param initial what a new row holds in place of null
 */
public record KeptValue(Attribute attribute, @Nullable Object initial) {}

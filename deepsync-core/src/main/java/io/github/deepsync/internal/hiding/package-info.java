/**
 * Keeps the rows that {@code @Deleted} marks out of what Hibernate reads. It does so with persisters of its own, which
 * add a condition wherever Hibernate asks for an entity's or a collection's restrictions.
 */
@NullMarked
package io.github.deepsync.internal.hiding;

import org.jspecify.annotations.NullMarked;

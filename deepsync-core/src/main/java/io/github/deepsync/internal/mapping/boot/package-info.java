/** Finds the annotations in Hibernate's boot model, and adjusts that model before the persisters are built. */
@NullMarked
package io.github.deepsync.internal.mapping.boot;

import org.jspecify.annotations.NullMarked;

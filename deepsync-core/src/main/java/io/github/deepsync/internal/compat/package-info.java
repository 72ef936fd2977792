/** The calls that differ between Hibernate 6.6 and 7, so that one jar runs on both. */
@NullMarked
package io.github.deepsync.internal.compat;

import org.jspecify.annotations.NullMarked;

/** Row locks, and what stands in for them in a cluster. */
@NullMarked
package io.github.deepsync.internal.sql.locks;

import org.jspecify.annotations.NullMarked;

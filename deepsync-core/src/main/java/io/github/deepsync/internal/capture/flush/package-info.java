/** Follows a flush: locks before it writes, records what it wrote, and starts the cascade. */
@NullMarked
package io.github.deepsync.internal.capture.flush;

import org.jspecify.annotations.NullMarked;

/** Turns the removal of a {@code @Deleted} entity into an update, and keeps its row out of the way afterwards. */
@NullMarked
package io.github.deepsync.internal.capture.softdelete;

import org.jspecify.annotations.NullMarked;

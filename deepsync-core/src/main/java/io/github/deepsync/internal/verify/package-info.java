/** Finds the stored rows that are not what their sources call for, and repairs roll-ups. */
@NullMarked
package io.github.deepsync.internal.verify;

import org.jspecify.annotations.NullMarked;

/** The schema check: holds the real tables against what the graph needs, and writes the migration. */
@NullMarked
package io.github.deepsync.internal.check;

import org.jspecify.annotations.NullMarked;

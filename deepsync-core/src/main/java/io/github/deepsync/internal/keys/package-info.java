/** The keys of rows, and collections that hold millions of them in little room. */
@NullMarked
package io.github.deepsync.internal.keys;

import org.jspecify.annotations.NullMarked;

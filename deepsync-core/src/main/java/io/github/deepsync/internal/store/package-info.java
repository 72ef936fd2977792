/** What the engine asks of a database, and the records that cross that line. */
@NullMarked
package io.github.deepsync.internal.store;

import org.jspecify.annotations.NullMarked;

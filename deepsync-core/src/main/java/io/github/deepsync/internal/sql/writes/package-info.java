/** The updates and deletes. */
@NullMarked
package io.github.deepsync.internal.sql.writes;

import org.jspecify.annotations.NullMarked;

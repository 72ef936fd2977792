/** The queries that a cascade and a verification judge by. */
@NullMarked
package io.github.deepsync.internal.sql.reads;

import org.jspecify.annotations.NullMarked;

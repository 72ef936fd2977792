/** What differs between databases, in two classes for each: its statements, and its schema. No other code asks which database it has. */
@NullMarked
package io.github.deepsync.internal.sql.dialect;

import org.jspecify.annotations.NullMarked;

/** What differs between databases, in one class for each. No other code asks which database it has. */
@NullMarked
package io.github.deepsync.internal.sql.dialect;

import org.jspecify.annotations.NullMarked;

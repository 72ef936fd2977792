/** Hibernate's listeners. They record what the application does in a flush, and hand it over when the flush is done. */
@NullMarked
package io.github.deepsync.internal.capture;

import org.jspecify.annotations.NullMarked;

/** Puts DeepSync's listeners into Hibernate. They stand in the packages below, by feature. */
@NullMarked
package io.github.deepsync.internal.capture;

import org.jspecify.annotations.NullMarked;

/** One page on which to change a row and watch the cascade. */
@NullMarked
package io.github.deepsync.sample.playground;

import org.jspecify.annotations.NullMarked;

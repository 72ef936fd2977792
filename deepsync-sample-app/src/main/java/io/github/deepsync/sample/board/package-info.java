/** The sample's rows as plain values, for the tour to print and the playground to draw. */
@NullMarked
package io.github.deepsync.sample.board;

import org.jspecify.annotations.NullMarked;

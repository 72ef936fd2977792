/** The functions of roll-ups, in one class each. */
@NullMarked
package io.github.deepsync.internal.aggregates;

import org.jspecify.annotations.NullMarked;

/** The steps that settle synced values, roll-ups and touches. */
@NullMarked
package io.github.deepsync.internal.engine.values;

import org.jspecify.annotations.NullMarked;

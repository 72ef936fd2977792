/** The steps that delete, restore and physically remove rows. */
@NullMarked
package io.github.deepsync.internal.engine.deletes;

import org.jspecify.annotations.NullMarked;

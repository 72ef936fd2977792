/**
 * The public API of DeepSync: the annotations that declare what follows what, and {@link io.github.deepsync.DeepSync}
 * for the operations that an application asks for by name.
 */
@NullMarked
package io.github.deepsync;

import org.jspecify.annotations.NullMarked;

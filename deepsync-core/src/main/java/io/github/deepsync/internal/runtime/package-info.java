/** Puts the parts together for each session factory. This is all of the core that the starter sees. */
@NullMarked
package io.github.deepsync.internal.runtime;

import org.jspecify.annotations.NullMarked;

/** What all steps share: the agenda, the rows that it leads to, and the one way in which a change takes effect. */
@NullMarked
package io.github.deepsync.internal.engine.work;

import org.jspecify.annotations.NullMarked;

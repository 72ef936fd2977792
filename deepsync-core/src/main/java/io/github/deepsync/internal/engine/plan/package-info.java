/** What all steps share: how their rows are locked, and the one way in which a change is planned and takes effect. */
@NullMarked
package io.github.deepsync.internal.engine.plan;

import org.jspecify.annotations.NullMarked;

/** What the listeners remember, by lifetime, and what they look for in each entity type. */
@NullMarked
package io.github.deepsync.internal.capture.state;

import org.jspecify.annotations.NullMarked;

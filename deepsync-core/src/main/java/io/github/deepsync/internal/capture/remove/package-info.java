/** Makes Hibernate's own removes, physical or soft, safe for what a cascade does with them. */
@NullMarked
package io.github.deepsync.internal.capture.remove;

import org.jspecify.annotations.NullMarked;

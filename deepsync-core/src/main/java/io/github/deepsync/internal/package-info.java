/** Nothing below this package is API. It changes without notice. */
@NullMarked
package io.github.deepsync.internal;

import org.jspecify.annotations.NullMarked;

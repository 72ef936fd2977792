/** Notices the bulk statements that bypass a cascade. */
@NullMarked
package io.github.deepsync.internal.capture.bulk;

import org.jspecify.annotations.NullMarked;

/** What users can tune, and the switches that only tests and the benchmark touch. */
@NullMarked
package io.github.deepsync.internal.settings;

import org.jspecify.annotations.NullMarked;

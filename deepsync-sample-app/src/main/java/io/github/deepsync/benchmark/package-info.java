/** Times DeepSync against hand-written SQL, row triggers and a loop over entities, on PostgreSQL. */
@NullMarked
package io.github.deepsync.benchmark;

import org.jspecify.annotations.NullMarked;

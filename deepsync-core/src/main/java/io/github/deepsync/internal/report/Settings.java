package io.github.deepsync.internal.report;

import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * What users can tune.
 *
 * @param logLevel null for no log
 */
public record Settings(
        int batchSize, int maxDepth, long maxRows, @Nullable Level logLevel) {}

package io.github.deepsync.internal.spring;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.InvalidSyncMappingException;
import io.github.deepsync.UnsupportedDatabaseException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Shows mapping mistakes, or that the database is refused, in place of the stack trace of the factory that failed. */
final class StartUpFailureAnalyzer extends AbstractFailureAnalyzer<DeepSyncException> {
    @Override
    protected @Nullable FailureAnalysis analyze(Throwable rootFailure, DeepSyncException cause) {
        String action = cause instanceof InvalidSyncMappingException
                ? "Correct the mappings as each line says."
                : cause instanceof UnsupportedDatabaseException ? "Change the database, or switch DeepSync off." : null;
        return action == null ? null : new FailureAnalysis(cause.getMessage(), action, cause);
    }
}

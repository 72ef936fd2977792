package io.github.deepsync.internal.spring;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.InvalidSchemaException;
import io.github.deepsync.InvalidSyncMappingException;
import io.github.deepsync.UnsupportedDatabaseException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Shows mapping mistakes, the migration that the schema needs, or that the database is refused, in place of the stack trace of the factory that failed. */
final class StartUpFailureAnalyzer extends AbstractFailureAnalyzer<DeepSyncException> {
    @Override
    protected @Nullable FailureAnalysis analyze(Throwable rootFailure, DeepSyncException cause) {
        String action = actionFor(cause);
        return action == null ? null : new FailureAnalysis(cause.getMessage(), action, cause);
    }

    private static @Nullable String actionFor(DeepSyncException cause) {
        if (cause instanceof InvalidSyncMappingException) {
            return "Correct the mappings as each line says.";
        } else if (cause instanceof InvalidSchemaException) {
            return "Do as the description says, or set deepsync.schema-check.mode=warn.";
        }
        return cause instanceof UnsupportedDatabaseException ? "Change the database, or switch DeepSync off." : null;
    }
}

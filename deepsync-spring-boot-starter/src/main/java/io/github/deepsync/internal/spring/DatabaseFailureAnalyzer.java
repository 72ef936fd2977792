package io.github.deepsync.internal.spring;

import io.github.deepsync.UnsupportedDatabaseException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Says that the database is refused, in place of the stack trace of the factory that failed to start. */
final class DatabaseFailureAnalyzer extends AbstractFailureAnalyzer<UnsupportedDatabaseException> {
    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, UnsupportedDatabaseException cause) {
        return new FailureAnalysis(cause.getMessage(), "Change the database, or switch DeepSync off.", cause);
    }
}

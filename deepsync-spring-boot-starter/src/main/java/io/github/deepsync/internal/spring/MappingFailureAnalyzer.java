package io.github.deepsync.internal.spring;

import io.github.deepsync.InvalidSyncMappingException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Shows mapping mistakes as a list, in place of the stack trace of the factory that failed to start. */
final class MappingFailureAnalyzer extends AbstractFailureAnalyzer<InvalidSyncMappingException> {

    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, InvalidSyncMappingException cause) {
        return new FailureAnalysis(cause.getMessage(), "Correct the mappings as each line says.", cause);
    }
}

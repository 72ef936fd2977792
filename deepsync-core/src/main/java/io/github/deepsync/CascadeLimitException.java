package io.github.deepsync;

/** A cascade went past {@code deepsync.limits.max-depth} or {@code deepsync.limits.max-rows}. */
public final class CascadeLimitException extends DeepSyncException {

    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public CascadeLimitException(String message) {
        super(message);
    }
}

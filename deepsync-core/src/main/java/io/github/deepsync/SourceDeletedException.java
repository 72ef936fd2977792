package io.github.deepsync;

/** A live row was inserted, moved or restored to where a deleted source would have deleted it, or been refused for it. */
public final class SourceDeletedException extends DeepSyncException {
    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public SourceDeletedException(String message) {
        super(message);
    }
}

package io.github.deepsync;

/** A {@link DeepSync} method was called with arguments, or at a moment, that it cannot work with. */
public final class InvalidSyncRequestException extends DeepSyncException {

    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public InvalidSyncRequestException(String message) {
        super(message);
    }
}

package io.github.deepsync;

/** Bulk JPQL or criteria wrote what a cascade depends on, no sync or repair followed, and that is set to fail. */
public final class UnseenWriteException extends DeepSyncException {
    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public UnseenWriteException(String message) {
        super(message);
    }
}

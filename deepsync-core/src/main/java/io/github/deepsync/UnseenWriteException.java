package io.github.deepsync;

/**
 * Bulk JPQL or criteria writes what a cascade depends on. Either no sync or repair followed and that is set to fail, or it is set to
 * cascade and the statement cannot be followed.
 */
public final class UnseenWriteException extends DeepSyncException {
    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public UnseenWriteException(String message) {
        super(message);
    }
}

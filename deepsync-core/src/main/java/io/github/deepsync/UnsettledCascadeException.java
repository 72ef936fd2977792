package io.github.deepsync;

/** Rows that follow each other in a cycle keep changing, so the cascade can never end. */
public final class UnsettledCascadeException extends DeepSyncException {

    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public UnsettledCascadeException(String message) {
        super(message);
    }
}

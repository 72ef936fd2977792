package io.github.deepsync;

/** DeepSync does not know how to keep concurrent cascades right on the application's database. Thrown at start-up. */
public final class UnsupportedDatabaseException extends DeepSyncException {
    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public UnsupportedDatabaseException(String message) {
        super(message);
    }
}

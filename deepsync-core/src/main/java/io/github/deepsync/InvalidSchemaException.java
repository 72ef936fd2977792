package io.github.deepsync;

/**
 * The schema lacks something, or could not be checked. Thrown at start-up under {@code deepsync.schema-check.mode=fail}. The message
 * has the migration.
 */
public final class InvalidSchemaException extends DeepSyncException {

    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public InvalidSchemaException(String message) {
        super(message);
    }
}

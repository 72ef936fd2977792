package io.github.deepsync;

/**
 * DeepSync could not read, lock or write all the rows that a change needs. The message names the table and the remedy.
 *
 * <p>The usual causes are a right that the database role lacks, a row-level security policy or a trigger that leaves rows out,
 * and a view that cannot be locked. The transaction rolls back, and a retry fails in the same way. If the database gave an
 * error, that is the cause.
 */
public final class TableAccessException extends DeepSyncException {

    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public TableAccessException(String message) {
        super(message);
    }
}

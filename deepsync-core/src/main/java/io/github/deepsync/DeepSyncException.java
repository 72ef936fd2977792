package io.github.deepsync;

/**
 * The root of DeepSync's exceptions. The message names the entity, the attribute, the cause and the remedy.
 *
 * <p>One that is thrown during a cascade marks the transaction for rollback. If the cascade ran as part of a commit, it
 * arrives as the cause of the exception that the commit throws. Database errors are not wrapped in this type.
 */
public class DeepSyncException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public DeepSyncException(String message) {
        super(message);
    }
}

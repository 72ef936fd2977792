package io.github.deepsync;

/** A delete would leave live rows under {@link DeleteRule#RESTRICT}, or a foreign key that cannot be cleared. */
public final class DeleteRestrictedException extends DeepSyncException {

    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public DeleteRestrictedException(String message) {
        super(message);
    }
}

package io.github.deepsync;

/** A {@link DeepSync} method was given the id of no row, live or soft-deleted, or a merge that of a {@link Deleted} row. */
public final class RowNotFoundException extends DeepSyncException {

    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public RowNotFoundException(String message) {
        super(message);
    }
}

package io.github.deepsync;

/** A roll-up or a synced value does not fit the property that should hold it. */
public final class ValueOutOfRangeException extends DeepSyncException {

    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public ValueOutOfRangeException(String message) {
        super(message);
    }
}

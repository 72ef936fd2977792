package io.github.deepsync.laws;

/** A law does not hold. */
final class Violation extends AssertionError {

    private static final long serialVersionUID = 1L;

    enum Law {
        IDLE,
        HIDDEN,
        UNDONE,
        CONTAINED,
        MIGRATED
    }

    final Law law;

    Violation(Law law, String what, Throwable cause) {
        super(law + " does not hold: " + what, cause);
        this.law = law;
    }
}

package io.github.deepsync.internal.settings;

/** A way to save statements or reads. Turning one off changes how long a cascade takes, and never what it does. */
public enum FastPath {
    /** Rows that have one source take its change without a vote, in one {@code UPDATE} by foreign key. */
    SWEEP,
    /** The last level of a cascade is swept without being locked and read first. It needs {@link #SWEEP}. */
    UNREAD_SWEEP,
    /** The database works out a count, a sum, a vote or a computed value and stores it, in one statement. */
    RECOMPUTE_IN_SQL,
    /** The roll-up of a large parent follows from what its changed children gave before and give now. */
    DELTAS,
    /** A value goes down a hierarchy in memory, and is stored once at the end. */
    DRAFTS_IN_MEMORY,
    /** One recursive query finds many levels of a deep hierarchy. It needs {@link #SWEEP} or {@link #DRAFTS_IN_MEMORY}. */
    READ_AHEAD,
    /** {@code ALL} and {@code ANY} stop at the first voter that decides them. */
    DECIDING_VOTE
}

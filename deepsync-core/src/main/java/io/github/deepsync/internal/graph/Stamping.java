package io.github.deepsync.internal.graph;

/** How far a new value counts as an edit of its row. Each does all that the one before does. */
public enum Stamping {
    /** Not at all, under {@code touch = false}. */
    NONE,

    /** It has its last-modified stamps, callbacks and audits, under {@code @OptimisticLock(excluded = true)}. */
    ALL_BUT_VERSION,

    ALL;

    /** That of one write which gives a row several values. */
    public Stamping with(Stamping other) {
        return compareTo(other) >= 0 ? this : other;
    }
}

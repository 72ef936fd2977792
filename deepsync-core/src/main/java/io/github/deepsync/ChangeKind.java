package io.github.deepsync;

/** What DeepSync did to a row. */
public enum ChangeKind {

    /** A {@link Syncable} property took the value of its voters. */
    UPDATED,

    /** A {@link Rollup} or a {@link Computed} attribute took a new value. */
    ROLLED_UP,

    /** The version and the last-modified time were raised, and nothing else. */
    TOUCHED,

    /** The row was marked as deleted. */
    SOFT_DELETED,

    /** The row's deletion mark was cleared. */
    RESTORED,

    /** The row was physically removed. */
    PURGED,

    /** The row's foreign key to a physically removed row was cleared. */
    UNLINKED
}

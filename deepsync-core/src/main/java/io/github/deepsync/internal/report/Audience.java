package io.github.deepsync.internal.report;

/** Who needs to know which rows a cascade changes. */
public enum Audience {

    /** Counts are enough. */
    NOBODY,

    /** A preview adds up several cascades, and counts a row once. */
    PREVIEW,

    /** Listeners hear of every row and every link. */
    LISTENERS
}

package io.github.deepsync;

/**
 * What deleting a source does to its targets. Sources under {@link #CASCADE}, {@link #ALWAYS} and {@link #PURGE} all
 * vote. Removing a link deletes nothing under any rule.
 */
public enum DeleteRule {

    /**
     * What the other end of the edge says. If that is {@code DEFAULT} too: {@link #CASCADE} on a one-way edge between
     * two soft-deletable types, and {@link #IGNORE} elsewhere.
     */
    DEFAULT,

    /** The target is deleted, in its own style, when its last live voter is. */
    CASCADE,

    /** The target is deleted with this source, whatever other sources it has. */
    ALWAYS,

    /** As {@link #CASCADE}, but physically, provided that all the target's voting edges say {@code PURGE}. */
    PURGE,

    /** The delete fails with a {@link DeleteRestrictedException} while live targets remain. */
    RESTRICT,

    /** Nothing happens to the target. */
    IGNORE
}

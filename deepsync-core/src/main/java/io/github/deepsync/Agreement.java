package io.github.deepsync;

/**
 * How a {@link Syncable} property takes its value from its <em>voters</em>: the row's live sources that carry the
 * property. Under every rule, a row with no voters keeps its value.
 */
public enum Agreement {

    /**
     * When a voter's value changes and all voters now agree, the row takes their value. Gaining or losing a voter
     * overwrites nothing, so a deliberate difference stands until a voter next changes.
     */
    UNANIMOUS,

    /**
     * As {@link #UNANIMOUS}, and judged again whenever a voter comes or goes, and when the row is inserted or restored.
     * For copies that should always follow.
     */
    MIRROR,

    /** True when every voter is true; null counts as false. For booleans. Judged whenever {@link #MIRROR} is. */
    ALL,

    /** True when some voter is true. For booleans. Judged whenever {@link #MIRROR} is. */
    ANY
}

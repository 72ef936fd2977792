package io.github.deepsync.internal.graph;

import java.util.List;

/**
 * One thing about the rows of a type that follows from other rows: a synced value, a roll-up, a computed value, a delete, a restore or a
 * touch. Each kind of channel has its kind of step in the engine.
 */
public sealed interface Channel permits DeleteChannel, RestoreChannel, PropertyChannel, TouchChannel {

    /** The type whose rows it writes. */
    EntityType type();

    /** The routes from its sources. */
    List<Route> routes();

    /** Whether a change of this property, on a source along this route, matters to it. */
    default boolean reads(Route route, Property source) {
        return false;
    }

    /** Whether the values of a soft-deleted source still count. */
    default boolean readsDeletedSources() {
        return false;
    }

    /** Whether a source that comes or goes matters to it. */
    default boolean followsLinks() {
        return false;
    }

    /** Whether a target can have no more than one source, so that the source's row lock stands in for a vote. */
    default boolean hasSoleSource() {
        return routes().size() == 1 && routes().get(0).endsAtKeyHolder();
    }

    /** Whether a target is judged on many sources together, so that their writers meet at its lock. */
    default boolean hasManySources() {
        return !hasSoleSource();
    }
}

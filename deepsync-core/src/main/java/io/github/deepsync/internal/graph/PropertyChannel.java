package io.github.deepsync.internal.graph;

/** A channel that decides the value of a property. */
public sealed interface PropertyChannel extends Channel permits ValueChannel, RollupChannel {

    Property property();

    /** Whether a new value gives its row a new version. */
    default boolean raisesVersion() {
        return true;
    }

    @Override
    default EntityType type() {
        return property().owner();
    }
}

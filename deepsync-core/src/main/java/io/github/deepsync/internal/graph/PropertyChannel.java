package io.github.deepsync.internal.graph;

/** A channel that decides the value of a property. */
public sealed interface PropertyChannel extends Channel permits ValueChannel, RollupChannel {

    Property property();

    @Override
    default EntityType type() {
        return property().owner();
    }
}

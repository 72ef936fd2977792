package io.github.deepsync.internal.graph;

import org.jspecify.annotations.Nullable;

/** A channel that decides the value of a property. */
public sealed interface PropertyChannel extends Channel permits ValueChannel, RollupChannel {

    Property property();

    /** Whether only DeepSync writes the property, so that any other value in it is drift. */
    boolean isKept();

    /** Another property of the same row that goes into the value. */
    @Nullable
    Property ownInput();

    /** Whether a new value gives its row a new version. */
    default boolean raisesVersion() {
        return true;
    }

    @Override
    default EntityType type() {
        return property().owner();
    }
}

package io.github.deepsync.internal.graph;

import io.github.deepsync.ChangeKind;
import org.jspecify.annotations.Nullable;

/** A channel that decides the value of a property. */
public sealed interface PropertyChannel extends Channel permits ValueChannel, RollupChannel {

    Property property();

    /** Whether only DeepSync writes the property, so that any other value in it is drift. */
    boolean isKept();

    /** Another property of the same row that goes into the value. */
    @Nullable
    Property ownInput();

    /** What a new value is reported as. */
    ChangeKind changeKind();

    default Stamping stamping() {
        return Stamping.ALL;
    }

    @Override
    default EntityType type() {
        return property().owner();
    }
}

package io.github.deepsync.internal.graph;

import io.github.deepsync.ChangeKind;
import java.util.List;

/** A channel that decides the value of a property. */
public sealed interface PropertyChannel extends Channel permits ValueChannel, RollupChannel, ComputedChannel {

    Property property();

    /** Whether only DeepSync writes the property, so that any other value in it is drift. */
    boolean isKept();

    /** The other properties of the same row that go into the value. */
    List<Property> ownInputs();

    /** The routes under which a row is judged anew, and reported. There is always one. */
    default List<Route> judgedAlong() {
        return routes();
    }

    /** Whether a number with more decimals than its column is rounded. Otherwise it is an error. */
    default boolean isRounded() {
        return false;
    }

    /** What its value is called in a message. */
    default String describeValue() {
        return "value";
    }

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

package io.github.deepsync.internal.graph;

import io.github.deepsync.DeleteRule;
import java.util.Map;

/**
 * A declared flow of changes from a source type to a target type.
 *
 * @param onDelete never {@code DEFAULT}
 * @param pairs the source property of each target property that it carries
 * @param twoWay whether the relationship has an edge in the other direction too
 */
public record Edge(Route route, DeleteRule onDelete, Map<Property, Property> pairs, boolean twoWay) {

    public DeleteTraits deletes() {
        return DeleteTraits.of(onDelete);
    }

    public boolean cascadesDeletes() {
        return deletes().cascades();
    }
}

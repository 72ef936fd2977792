package io.github.deepsync.internal.graph;

import java.util.List;
import java.util.Set;

/**
 * The version and last-modified time of a type's rows.
 *
 * @param unedited the properties whose new values are no edit, and so touch nothing
 */
public record TouchChannel(EntityType type, List<Route> routes, Set<Property> unedited) implements Channel {

    @Override
    public boolean reads(Route route, Property source) {
        return !unedited.contains(source);
    }

    @Override
    public boolean followsLinks() {
        return true;
    }
}

package io.github.deepsync.internal.graph;

import java.util.List;

/** The version and last-modified time of a type's rows. */
public record TouchChannel(EntityType type, List<Route> routes) implements Channel {

    @Override
    public boolean reads(Route route, Property source) {
        return true;
    }

    @Override
    public boolean followsLinks() {
        return true;
    }
}

package io.github.deepsync.internal.graph;

/** The association attribute through which a user named a route. Logs and events call the route by it. */
public record RouteName(Route route, String attribute) {

    @Override
    public String toString() {
        return route.from() + "." + attribute;
    }
}

package io.github.deepsync.internal.graph;

import io.github.deepsync.Agreement;
import io.github.deepsync.ChangeKind;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A {@code @Syncable} property that has sources. */
public record ValueChannel(
        Property property,
        Agreement rule,
        boolean isKept,
        @Nullable Property ownInput,
        List<Ballot> ballots) implements PropertyChannel {

    @Override
    public List<Route> routes() {
        return Ballot.routesOf(ballots);
    }

    @Override
    public List<Property> ownInputs() {
        return ownInput == null ? List.of() : List.of(ownInput);
    }

    /** The property that votes along a route. */
    public Property source(Route route) {
        return Objects.requireNonNull(edge(route).pairs().get(property));
    }

    @Override
    public boolean reads(Route route, Property source) {
        return source(route).equals(source);
    }

    @Override
    public boolean followsLinks() {
        return rule != Agreement.UNANIMOUS;
    }

    @Override
    public ChangeKind changeKind() {
        return ChangeKind.UPDATED;
    }

    public boolean isLogical() {
        return rule == Agreement.ALL || rule == Agreement.ANY;
    }

    /** What a source's value counts as. To {@code ALL} and {@code ANY}, null is false. */
    public @Nullable Object voteOf(@Nullable Object value) {
        return isLogical() ? (Object) Objects.equals(value, true) : value;
    }

    /**
     * When a new link has both ends of a two-way relationship judged, they must take turns, or they would swap values.
     * Lower turns go first: a parent that sums up its children, then a row that has just appeared, then a child that
     * copies its parent.
     */
    public int turn(Route route, boolean targetAppeared) {
        if (!edge(route).twoWay() || (isLogical() && route.reverse().endsAtKeyHolder())) {
            return 0;
        }
        if (targetAppeared) {
            return route.fromLeft() ? 2 : 1;
        }
        return route.fromLeft() ? 4 : 3;
    }

    private Edge edge(Route route) {
        return ballots.stream()
                .flatMap(ballot -> ballot.edges().stream())
                .filter(edge -> edge.route().equals(route))
                .findFirst()
                .orElseThrow();
    }
}

package io.github.deepsync.internal.graph;

import io.github.deepsync.Aggregate;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A {@code @Rollup} property.
 *
 * @param distinct whether it counts different values
 * @param sources one for each concrete type that is aggregated
 * @param isExact whether the database and the property compute with its values exactly, and order them alike
 * @param raisesVersion false under {@code @OptimisticLock(excluded = true)}
 */
public record RollupChannel(
        Property property,
        Aggregate function,
        boolean distinct,
        List<Source> sources,
        @Nullable Property plus,
        boolean isExact,
        boolean raisesVersion)
        implements PropertyChannel {

    /**
     * The rows of one type that are aggregated.
     *
     * @param of null for a count, and for an expression
     * @param inputs every property that {@code of}, {@code expression} and {@code where} read
     */
    public record Source(Route route, @Nullable Property of, Set<Property> inputs) {}

    @Override
    public List<Route> routes() {
        return sources.stream().map(Source::route).toList();
    }

    @Override
    public boolean isKept() {
        return true;
    }

    @Override
    public @Nullable Property ownInput() {
        return plus;
    }

    public Source source(Route route) {
        return sources.stream()
                .filter(source -> source.route().equals(route))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public boolean reads(Route route, Property property) {
        return sources.stream()
                .anyMatch(source ->
                        source.route().equals(route) && source.inputs().contains(property));
    }

    @Override
    public boolean followsLinks() {
        return true;
    }

    /** Whether what it holds, and what some rows gave before and give now, can tell what it should hold. */
    public boolean goesByDifference() {
        return isExact
                && !distinct
                && sources.size() == 1
                && sources.get(0).route().reverse().endsAtKeyHolder()
                && (function == Aggregate.COUNT
                        || function == Aggregate.SUM
                        || (function != Aggregate.AVG && plus == null));
    }
}

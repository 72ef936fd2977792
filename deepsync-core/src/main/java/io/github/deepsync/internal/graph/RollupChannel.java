package io.github.deepsync.internal.graph;

import io.github.deepsync.Aggregate;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A {@code @Rollup} property.
 *
 * @param sources one for each concrete type that is aggregated
 * @param raisesVersion false under {@code @OptimisticLock(excluded = true)}
 */
public record RollupChannel(
        Property property,
        Aggregate function,
        List<Source> sources,
        @Nullable Property plus,
        boolean raisesVersion) implements PropertyChannel {

    /**
     * The rows of one type that are aggregated.
     *
     * @param of null for a count
     * @param inputs every property that {@code of} and {@code where} read
     */
    public record Source(Route route, @Nullable Property of, Set<Property> inputs) {}

    @Override
    public List<Route> routes() {
        return sources.stream().map(Source::route).toList();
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
}

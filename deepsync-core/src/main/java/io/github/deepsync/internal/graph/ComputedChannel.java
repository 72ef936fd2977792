package io.github.deepsync.internal.graph;

import io.github.deepsync.ChangeKind;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A {@code @Computed} property.
 *
 * @param references for each route from a row that it refers to, what it reads of that row
 */
public record ComputedChannel(
        Property property, List<Property> ownInputs, Map<Route, Set<Property>> references, Stamping stamping)
        implements PropertyChannel {

    @Override
    public List<Route> routes() {
        return List.copyOf(references.keySet());
    }

    @Override
    public List<Route> judgedAlong() {
        return references.isEmpty() ? List.of(Route.within(type())) : routes();
    }

    @Override
    public boolean reads(Route route, Property source) {
        return references.getOrDefault(route, Set.of()).contains(source);
    }

    @Override
    public boolean readsDeletedSources() {
        return true;
    }

    @Override
    public boolean followsLinks() {
        return true;
    }

    @Override
    public boolean hasManySources() {
        return false;
    }

    @Override
    public boolean isKept() {
        return true;
    }

    @Override
    public boolean isRounded() {
        return true;
    }

    @Override
    public ChangeKind changeKind() {
        return ChangeKind.ROLLED_UP;
    }

    @Override
    public String describeValue() {
        return "computed value";
    }
}

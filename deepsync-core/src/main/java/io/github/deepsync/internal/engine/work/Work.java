package io.github.deepsync.internal.engine.work;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.RowSet;
import java.util.Set;
import java.util.stream.Stream;

/** The rows that one channel has to look at, named by the route that leads to them. */
public final class Work {

    public final Channel channel;

    /** Sources with a new value. Only the live ones count. */
    public final KeySets<Route> changed = new KeySets<>();

    /** Sources inside a cycle whose value may yet change again. */
    public final KeySets<Route> drafted = new KeySets<>();

    /** Sources that were deleted or restored. */
    public final KeySets<Route> deletedOrRestored = new KeySets<>();

    /** Targets that are known by key. */
    public final KeySets<Route> targets = new KeySets<>();

    private Trail trail;

    public Work(Channel channel, Trail trail) {
        this.channel = channel;
        this.trail = trail;
    }

    public Trail trail() {
        return trail;
    }

    public void alsoReachedBy(Trail other) {
        if (other.depth() > trail.depth()) {
            trail = other;
        }
    }

    /** Some of the sources that it comes from along a route. */
    public Set<Key> sourcesAlong(Route route) {
        return Stream.of(changed, drafted, deletedOrRestored)
                .map(sources -> sources.get(route))
                .filter(keys -> !keys.isEmpty())
                .findFirst()
                .orElse(Set.of());
    }

    /** For work with one lead: its sources. */
    private KeySets<Route> lead() {
        return changed.isEmpty() ? deletedOrRestored : changed;
    }

    /** For work with one lead: which of its sources count. */
    public Liveness leadRows() {
        return changed.isEmpty() ? Liveness.ANY : Liveness.LIVE;
    }

    /** For work with one lead: the rows that it leads to. */
    public RowSet.ReachedFrom reached() {
        Route route = lead().groups().iterator().next();
        return new RowSet.ReachedFrom(route, lead().get(route), leadRows());
    }

    /** Whether all of it is one set of sources on one route. */
    public boolean hasOneLead() {
        return targets.isEmpty()
                && drafted.isEmpty()
                && changed.groups().size() + deletedOrRestored.groups().size() == 1;
    }

    /** Whether both have one lead, and it is the same. */
    public boolean sharesLeadWith(Work other) {
        return hasOneLead() && other.hasOneLead() && reached().equals(other.reached());
    }
}

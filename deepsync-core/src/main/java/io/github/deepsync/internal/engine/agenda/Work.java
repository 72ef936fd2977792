package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowSet;
import java.util.Set;

/** The rows that one channel has to look at, named by the route that leads to them. */
public final class Work {

    public final Channel channel;

    /** Sources with a new value. Only the live ones count. */
    public final GroupedKeys<Route> changed = new GroupedKeys<>();

    /** Sources inside a cycle whose value may yet change again. */
    public final GroupedKeys<Route> drafted = new GroupedKeys<>();

    /** Sources that count whether they are live or not, as those do that were deleted or restored. */
    public final GroupedKeys<Route> deletedOrRestored = new GroupedKeys<>();

    /** Targets that are known by key. */
    public final GroupedKeys<Route> targets = new GroupedKeys<>();

    /** What its keys count against the heap. */
    long bytes;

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
        return changed.has(route)
                ? changed.get(route)
                : drafted.has(route) ? drafted.get(route) : deletedOrRestored.get(route);
    }

    /** The sources of work that {@linkplain #hasOneLead has one lead}. */
    private GroupedKeys<Route> lead() {
        return changed.isEmpty() ? deletedOrRestored : changed;
    }

    /** Which of those sources count. */
    public Liveness leadRows() {
        return changed.isEmpty() ? Liveness.ANY : Liveness.LIVE;
    }

    /** The rows that work with {@linkplain #hasOneLead one lead} is about. */
    public RowSet.ReachedFrom reached() {
        Route route = lead().groups().iterator().next();
        return new RowSet.ReachedFrom(route, lead().get(route), leadRows());
    }

    /** Whether all of it comes from one set of sources on one route, which is called its lead. */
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

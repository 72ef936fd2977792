package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Route;

/** The rows that one channel has to look at, named by the route that leads to them. */
final class Work {

    final Channel channel;

    /** Sources with a new value. Only the live ones count. */
    final KeySets<Route> changed = new KeySets<>();

    /** Sources inside a circle whose value may yet change again. */
    final KeySets<Route> drafted = new KeySets<>();

    /** Sources that were deleted or restored. */
    final KeySets<Route> deletedOrRestored = new KeySets<>();

    /** Targets that are known by key. */
    final KeySets<Route> targets = new KeySets<>();

    private Trail trail;

    Work(Channel channel, Trail trail) {
        this.channel = channel;
        this.trail = trail;
    }

    Trail trail() {
        return trail;
    }

    void alsoReachedBy(Trail other) {
        if (other.depth() > trail.depth()) {
            trail = other;
        }
    }

    /** For work with one lead: its sources. */
    KeySets<Route> lead() {
        return changed.isEmpty() ? deletedOrRestored : changed;
    }

    /** For work with one lead: which of its sources count. */
    Liveness leadRows() {
        return changed.isEmpty() ? Liveness.ANY : Liveness.LIVE;
    }

    /** Whether all of it is one set of sources on one route. */
    boolean hasOneLead() {
        return targets.isEmpty()
                && drafted.isEmpty()
                && changed.groups().size() + deletedOrRestored.groups().size() == 1;
    }
}

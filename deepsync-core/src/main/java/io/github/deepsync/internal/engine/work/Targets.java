package io.github.deepsync.internal.engine.work;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.RowAccess;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.StoredRow;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The rows that some work concerns, locked, with the routes that led to each. */
public final class Targets {

    private final List<StoredRow> rows;
    private final List<Route> routes;
    private final @Nullable KeySets<Route> reached;

    private Targets(List<StoredRow> rows, List<Route> routes, @Nullable KeySets<Route> reached) {
        this.rows = rows;
        this.routes = routes;
        this.reached = reached;
    }

    public static Targets lock(RowAccess access, Work work) {
        return lock(access, work, Set.of());
    }

    /**
     * Deleted rows are locked too: another transaction may be restoring them, and it must see this one's outcome.
     *
     * @param others further rows to lock, to which no route counts as having led
     */
    public static Targets lock(RowAccess access, Work work, Set<Key> others) {
        Property property = work.channel instanceof PropertyChannel channel ? channel.property() : null;
        if (work.hasOneLead()) {
            Route route = work.lead().groups().iterator().next();
            return new Targets(
                    access.locker().lockReached(route, work.lead().get(route), work.leadRows(), property),
                    List.of(route),
                    null);
        }
        KeySets<Route> reached = find(access.reader(), work);
        Set<Key> keys = new HashSet<>(others);
        reached.forEach((route, found) -> keys.addAll(found));
        return new Targets(access.locker().lock(work.channel.type(), keys, property), work.channel.routes(), reached);
    }

    /** The keys of the targets, without locking them. */
    public static KeySets<Route> find(RowReader reader, Work work) {
        KeySets<Route> reached = new KeySets<>();
        reached.addAll(work.targets);
        work.changed.forEach((route, keys) -> reached.addAll(route, reader.reach(route, keys, Liveness.LIVE)));
        work.deletedOrRestored.forEach((route, keys) -> reached.addAll(route, reader.reach(route, keys, Liveness.ANY)));
        return reached;
    }

    public List<StoredRow> rows() {
        return rows;
    }

    public boolean reachedBy(Route route, Key key) {
        return reached == null ? routes.contains(route) : reached.contains(route, key);
    }

    /** The route that a change to this row is reported under. */
    public Route routeTo(Key key) {
        for (Route route : routes) {
            if (reachedBy(route, key)) {
                return route;
            }
        }
        return routes.get(0);
    }
}

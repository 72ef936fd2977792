package io.github.deepsync.internal.engine.plan;

import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.StoredRow;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The rows that some work concerns, locked, with the routes that led to each. */
public final class Targets {

    private final List<StoredRow> rows;
    private final List<Route> routes;
    private final @Nullable GroupedKeys<Route> reached;

    private Targets(List<StoredRow> rows, List<Route> routes, @Nullable GroupedKeys<Route> reached) {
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
        return lock(access, List.of(work), others).get(0);
    }

    /** Locks the targets of several works on one type at once, and returns them for each. */
    public static List<Targets> lock(RowAccess access, List<Work> works, Set<Key> others) {
        Work first = works.get(0);
        List<Property> properties = propertiesOf(works);
        if (Lists.all(works, first::sharesLeadWith)) {
            return reachedBy(first.reached().route(), works, access.locker().lockReached(first.reached(), properties));
        }
        List<GroupedKeys<Route>> reached = Lists.map(works, work -> find(access.reader(), work));
        Set<Key> keys = KeySet.of(others);
        reached.forEach(byRoute -> byRoute.forEach((route, found) -> keys.addAll(found)));
        List<StoredRow> rows = access.locker().lock(first.channel.type(), keys, properties);
        return Lists.indexed(
                works, (work, i) -> new Targets(showing(rows, i, works), work.channel.routes(), reached.get(i)));
    }

    /** The targets of each work, given locked rows that one route has led all the works to, with the properties of all. */
    public static List<Targets> reachedBy(Route route, List<Work> works, List<StoredRow> rows) {
        return Lists.indexed(works, (work, i) -> new Targets(showing(rows, i, works), List.of(route), null));
    }

    /** Locked rows to which the route does not count as having led. */
    public static Targets unreached(Route route, List<StoredRow> rows) {
        return new Targets(rows, List.of(route), new GroupedKeys<>());
    }

    public static List<Property> propertiesOf(List<Work> works) {
        List<Property> properties = new ArrayList<>(works.size());
        for (Work work : works) {
            if (work.channel instanceof PropertyChannel channel) {
                properties.add(channel.property());
            }
        }
        return properties;
    }

    /** A view, so that the rows are held once however many properties were read. */
    private static List<StoredRow> showing(List<StoredRow> rows, int property, List<Work> works) {
        return works.size() == 1
                ? rows
                : new AbstractList<>() {
                    @Override
                    public StoredRow get(int index) {
                        return rows.get(index).with(property);
                    }

                    @Override
                    public int size() {
                        return rows.size();
                    }
                };
    }

    /** The keys of the targets, without locking them. */
    public static GroupedKeys<Route> find(RowReader reader, Work work) {
        GroupedKeys<Route> reached = new GroupedKeys<>();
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

    /** Whether this work concerns a row. Others may have been locked along with its own. */
    public boolean concerns(Key key) {
        return reached == null || Lists.any(reached.groups(), route -> reached.contains(route, key));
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

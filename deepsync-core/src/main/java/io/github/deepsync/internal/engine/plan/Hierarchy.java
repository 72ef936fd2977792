package io.github.deepsync.internal.engine.plan;

import io.github.deepsync.internal.engine.agenda.Trail;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.Subtree;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What one step has locked of a hierarchy, in which each row has one source of its own type. Where it is deep and narrow,
 * a recursive query proposes the rows of many levels. What counts is how they are linked once they are locked.
 */
public final class Hierarchy {

    private final RowAccess access;
    private final FastPaths fastPaths;
    private final Route route;
    private final List<Property> properties;

    private final Map<Key, StoredRow> rows = new HashMap<>();

    /** For each row whose children are all locked, the links to them. */
    private final Map<Key, List<Link>> children = new HashMap<>();

    /**
     * Starts with no rows.
     *
     * @param route one that has a sole source. If it leads to another type, nothing is read ahead.
     * @param properties those to read of each row
     */
    public Hierarchy(CascadeContext context, Route route, List<Property> properties) {
        this.access = context.access();
        this.fastPaths = context.fastPaths();
        this.route = route;
        this.properties = properties;
    }

    /** The links from locked rows to their children, which are then locked too. */
    public List<Link> below(Collection<Key> sources) {
        List<Key> open = Lists.filter(sources, key -> !children.containsKey(key));
        if (!open.isEmpty()) {
            List<StoredRow> level =
                    access.locker().lockReached(new RowSet.ReachedFrom(route, open, Liveness.ANY), properties);
            Set<Key> locked = KeySet.of(StoredRow.keys(level));
            List<Link> links = open.size() == 1 || level.isEmpty()
                    ? Lists.map(locked, key -> new Link(open.get(0), key))
                    : access.reader().links(route, open, Liveness.ANY);
            note(open, level, Lists.filter(links, link -> locked.contains(link.to())));
        }
        return sources.stream()
                .flatMap(key -> children.getOrDefault(key, List.of()).stream())
                .toList();
    }

    /**
     * Whether to read ahead below some rows. A hierarchy that doubles with each level is never narrow enough. It takes few
     * statements for its rows anyway, and is read once less level by level.
     */
    public boolean isWorthReadingAhead(Collection<Key> sources, Trail trail) {
        return fastPaths.uses(FastPath.READ_AHEAD)
                && route.from().equals(route.to())
                && (long) fastPaths.readAheadNarrowness() * sources.size() <= (long) trail.depth() * trail.depth()
                && !knowsBelow(sources);
    }

    /**
     * Locks the rows that a change would come to in many levels below some sources, which are locked already.
     *
     * @param gate if not null, the change goes on only through rows of which this is true
     */
    public void readAhead(Collection<Key> sources, Change change, @Nullable Property gate) {
        Subtree proposed = access.reader().below(new RowSet.ReachedFrom(route, sources, Liveness.ANY), change, gate);
        if (!proposed.rows().isEmpty()) {
            List<StoredRow> locked = access.locker().lock(route.to(), proposed.rows(), properties);
            Set<Key> parents = KeySet.of(sources);
            StoredRow.keys(locked).stream()
                    .filter(proposed.changing()::contains)
                    .forEach(parents::add);
            note(parents, locked, access.reader().links(route, parents, Liveness.ANY));
        }
    }

    public boolean knowsBelow(Collection<Key> sources) {
        return children.keySet().containsAll(sources);
    }

    /** A row that some link from {@link #below} leads to, as it was when it was locked. */
    public StoredRow row(Key key) {
        return Objects.requireNonNull(rows.get(key));
    }

    private void note(Collection<Key> parents, List<StoredRow> locked, List<Link> links) {
        for (StoredRow row : locked) {
            if (rows.put(row.key(), row) == null) {
                access.heap().hold(2L * Footprint.MAP_ENTRY + row.bytes());
            }
        }
        Map<Key, List<Link>> byParent = links.stream().collect(Collectors.groupingBy(Link::from));
        for (Key parent : parents) {
            List<Link> own = byParent.getOrDefault(parent, List.of());
            if (Lists.all(own, link -> rows.containsKey(link.to()))) {
                children.put(parent, own);
            }
        }
    }
}

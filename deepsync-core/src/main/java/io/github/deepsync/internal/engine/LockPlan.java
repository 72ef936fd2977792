package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.engine.plan.FollowerNeeds;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowLocker;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.TypedKey;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The locks that a flush takes before Hibernate writes anything.
 *
 * <p>A cascade locks from sources to targets and by key, but Hibernate writes in an order of its own. So where a flush
 * writes several rows, they are locked first in the cascade's order, together with the rows between them. And a link
 * that comes or goes holds its source still: a transaction that is changing that source cannot see the link yet.
 */
public final class LockPlan {

    private record ReadLinks(Set<Key> from, List<Link> links) {}

    private final SyncGraph graph;
    private final FollowerNeeds needs;

    /** More links are not worth keeping, to save one statement. */
    private final int fewLinks;

    private final GroupedKeys<EntityType> exclusive = new GroupedKeys<>();
    private final GroupedKeys<EntityType> shared = new GroupedKeys<>();
    private final GroupedKeys<EntityType> origins = new GroupedKeys<>();
    private final GroupedKeys<EntityType> written = new GroupedKeys<>();
    private final GroupedKeys<EntityType> touching = new GroupedKeys<>();
    private final GroupedKeys<Route> gained = new GroupedKeys<>();

    /** The routes over join tables whose targets will be judged for a link that comes or goes. */
    private final Set<Route> relinked = new LinkedHashSet<>();

    private final GroupedKeys<EntityType> lockedParents = new GroupedKeys<>();

    /** What the locked origins were found to refer to. */
    private final Map<Route, ReadLinks> foreignKeys = new HashMap<>();

    /** What locking found of the rows that gain a link. */
    private final Map<TypedKey, Optional<StoredRow>> ends = new HashMap<>();

    private boolean required;

    public LockPlan(SyncGraph graph, Settings settings) {
        this.needs = new FollowerNeeds(graph, settings);
        this.graph = graph;
        this.fewLinks = settings.fastPaths().manyRows();
    }

    /** The flush will write this row, in a way that concerns no cascade. */
    public void writes(EntityType type, Key key) {
        exclusive.add(type, key);
        written.add(type, key);
    }

    /** The flush will write this row, and a cascade may start from it. */
    public void changes(EntityType type, Key key) {
        writes(type, key);
        origins.add(type, key);
    }

    /** The links of this row are about to be read, and must not change until the flush has written its own. */
    public void watches(EntityType type, Key key) {
        exclusive.add(type, key);
        required = true;
    }

    /** The row at the far end of this route is about to gain or lose a link along it. */
    public void relinks(Route route, Key key) {
        lockEnd(route, key);
        // A row whose table is also a join table is a link between the rows that it refers to.
        graph.storage().routesThrough(route).forEach(through -> lockEnd(through, key));
    }

    private void lockEnd(Route route, Key key) {
        if (Lists.any(graph.channelsAlong(route), Channel::followsLinks)) {
            exclusive.add(route.to(), key);
            origins.add(route.to(), key);
            if (route.relationship().isJoinTable()) {
                relinked.add(route);
            }
        }
        Route fromSource = route.reverse();
        if (graph.hasDeleteRule(fromSource)
                || graph.endsAtReadKey(fromSource)
                || Lists.any(graph.channelsAlong(fromSource), channel -> !(channel instanceof TouchChannel))) {
            shared.add(route.to(), key);
        } else if (!graph.channelsAlong(fromSource).isEmpty()) {
            touching.add(route.to(), key);
        }
    }

    /** The row at the far end of this route is about to gain a link, and so must still exist. */
    public void gains(Route route, Key key) {
        relinks(route, key);
        gained.add(route, key);
    }

    /** False for a flush that cannot concern any cascade. */
    public boolean mayLock() {
        return required || !origins.isEmpty() || !shared.isEmpty() || !touching.isEmpty();
    }

    /** Returns whether the rows that the flush will write are locked now. A single one is left to its own statement. */
    public boolean execute(RowAccess access) {
        RowLocker locker = access.locker();
        if (locker.locksReferencedRows() && !exclusive.isEmpty()) {
            shared.addAll(touching);
        }
        List.of(exclusive, shared, origins).forEach(rows -> rows.removeIf(locker::isOwn));
        if (origins.isEmpty() && shared.isEmpty() && !required) {
            return exclusive.isEmpty();
        }
        origins.forEach(
                (type, keys) -> graph.votingRoutesFrom(type).forEach(route -> locker.lockBeforeSources(route, keys)));

        origins.forEach((type, keys) -> graph.referencesReadBy(type)
                .forEach(route -> shared.addAll(route.from(), locker.sourcesLockedByReading(route, keys))));
        if (exclusive.size() > 1
                || !shared.isEmpty()
                || required
                || (locker.locksReferencedRows() && mayBeSharedFirst())) {
            holdSweepers(access.reader());
            lockInOrder(access);
            return true;
        }
        return exclusive.isEmpty();
    }

    /** The rows with a roll-up over a join table that {@link #execute} has locked exclusively. */
    public GroupedKeys<EntityType> lockedParents() {
        return lockedParents;
    }

    /** The links that locked rows have along a route, before anything is written. Locking may have read them already. */
    public List<Link> linksOf(Route route, List<Key> keys, RowReader reader) {
        ReadLinks read = foreignKeys.get(route);
        return read != null && read.from().containsAll(keys)
                ? Lists.filter(read.links(), link -> keys.contains(link.from()))
                : reader.links(route, keys, Liveness.ANY);
    }

    /** Hands over each row that gains a link and was locked, or null for one that is gone. */
    public void forEachGainedEnd(EndCheck check) {
        gained.forEach((route, keys) -> keys.forEach(key -> Optional.ofNullable(ends.get(new TypedKey(route.to(), key)))
                .ifPresent(row -> check.accept(route, key, row.orElse(null)))));
    }

    /** Looks at the row at the far end of a new link. */
    public interface EndCheck {
        void accept(Route route, Key key, @Nullable StoredRow row);
    }

    /** Whether an origin could be locked weakly before it is written, by a reference to it. Two such writers would deadlock. */
    private boolean mayBeSharedFirst() {
        return Lists.any(
                origins.groups(),
                type -> !gained.isEmpty()
                        || !written.get(type).containsAll(origins.get(type))
                        || !graph.votingRoutesFrom(type).isEmpty());
    }

    private void noteEnds(EntityType type, Set<Key> locked, List<StoredRow> found, RowLocker locker) {
        Set<Key> keys = new HashSet<>();
        gained.forEach((route, some) ->
                keys.addAll(route.to().equals(type) ? Lists.filter(some, locked::contains) : List.of()));
        keys.forEach(key -> ends.put(new TypedKey(type, key), Optional.empty()));
        List<StoredRow> gaining = Lists.filter(found, row -> keys.contains(row.key()));
        gaining.forEach(row -> ends.put(new TypedKey(type, row.key()), Optional.of(row)));
        locker.beforeReferring(
                type,
                Lists.filter(
                        StoredRow.keys(gaining), key -> origins.contains(type, key) && !written.contains(type, key)));
    }

    /** An unread sweep locks its rows in no order. A flush that writes several of them locks their sources first, and so waits for it. */
    private void holdSweepers(RowReader reader) {
        exclusive.forEach((type, keys) -> {
            if (keys.size() > 1 && needs.mayBeWrittenUnread(type)) {
                graph.channelsOf(type).stream()
                        .filter(Channel::hasSoleSource)
                        .map(channel -> channel.routes().get(0))
                        .distinct()
                        .forEach(route ->
                                shared.addAll(route.from(), reader.reach(route.reverse(), keys, Liveness.ANY)));
            }
        });
    }

    private void lockInOrder(RowAccess access) {
        for (EntityType type : graph.schedule().types()) {
            if (exclusive.isEmpty() && shared.isEmpty()) {
                return;
            }
            Set<Key> keys = new HashSet<>(exclusive.take(type));
            Set<Key> held = shared.take(type);
            Set<Key> reached = reachedFromOrigins(access.reader(), type);
            keys.addAll(reached);
            origins.addAll(type, reached);
            if (keys.isEmpty() && !held.isEmpty()) {
                noteEnds(type, held, access.locker().share(type, held), access.locker());
            } else if (!keys.isEmpty()) {
                // One statement keeps the key order, and a shared lock is never upgraded.
                keys.addAll(held);
                List<Route> routes = Lists.filter(relinked, route -> route.to().equals(type));
                noteEnds(type, keys, access.locker().lockForLinks(type, keys, routes), access.locker());
                if (graph.deltas().haveLinksTo(type)) {
                    lockedParents.addAll(type, keys);
                }
            }
        }
        exclusive.forEach((type, keys) -> access.locker().lock(type, keys));
    }

    private Set<Key> reachedFromOrigins(RowReader reader, EntityType type) {
        Set<Key> reached = new HashSet<>();
        for (Route route : graph.routesInto(type)) {
            Set<Key> sources = graph.schedule().leads(type, route.from()) ? Set.of() : origins.get(route.from());
            if (route.reverse().endsAtKeyHolder() && sources.size() <= fewLinks) {
                List<Link> links = reader.links(route, sources, Liveness.ANY);
                foreignKeys.put(route, new ReadLinks(Set.copyOf(sources), links));
                links.forEach(link -> reached.add(link.to()));
            } else {
                reached.addAll(reader.reach(route, sources, Liveness.ANY));
            }
        }
        return reached;
    }
}

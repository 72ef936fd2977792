package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.rows.KeySets;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.RowAccess;
import io.github.deepsync.internal.rows.RowLocker;
import io.github.deepsync.internal.rows.RowReader;
import java.util.HashSet;
import java.util.Set;

/**
 * The locks that a flush takes before Hibernate writes anything.
 *
 * <p>A cascade locks from sources to targets and by key, but Hibernate writes in an order of its own. So where a flush
 * writes several rows, they are locked first in the cascade's order, together with the rows between them. And a link
 * that comes or goes holds its source still: a transaction that is changing that source cannot see the link yet.
 */
public final class LockPlan {

    private final SyncGraph graph;
    private final KeySets<EntityType> exclusive = new KeySets<>();
    private final KeySets<EntityType> shared = new KeySets<>();
    private final KeySets<EntityType> origins = new KeySets<>();
    private final KeySets<Route> relinkedSources = new KeySets<>();
    private boolean required;

    public LockPlan(SyncGraph graph) {
        this.graph = graph;
    }

    /** The flush will write this row, in a way that concerns no cascade. */
    public void writes(EntityType type, Key key) {
        exclusive.add(type, key);
    }

    /** The flush will write this row, and a cascade may start from it. */
    public void changes(EntityType type, Key key) {
        exclusive.add(type, key);
        origins.add(type, key);
    }

    /** The links of this row are about to be read, and must not change until the flush has written its own. */
    public void watches(EntityType type, Key key) {
        exclusive.add(type, key);
        required = true;
    }

    /** The row at the far end of this route is about to gain or lose a link along it. */
    public void relinks(Route route, Key key) {
        if (graph.channelsAlong(route).stream().anyMatch(Channel::followsLinks)) {
            changes(route.to(), key);
        }
        if (!graph.channelsAlong(route.reverse()).isEmpty()) {
            relinkedSources.add(route.reverse(), key);
        }
    }

    /** False for a flush that cannot concern any cascade. */
    public boolean mayLock() {
        return required || !origins.isEmpty() || !relinkedSources.isEmpty();
    }

    public void execute(RowAccess access) {
        RowLocker locker = access.locker();
        relinkedSources.forEach((route, keys) -> {
            if ((locker.locksReferencedRows() && !exclusive.isEmpty())
                    || graph.channelsAlong(route).stream().anyMatch(LockPlan::racesWithLinks)) {
                shared.addAll(route.from(), keys);
            }
        });
        if (origins.isEmpty() && shared.isEmpty() && !required) {
            return;
        }
        origins.forEach((type, keys) -> graph.inputsFrom(type).stream()
                .filter(input -> !input.channel().hasSoleSource())
                .map(ChannelInput::route)
                .distinct()
                .forEach(route -> locker.lockBeforeSources(route, keys)));
        if (exclusive.size() > 1
                || !shared.isEmpty()
                || required
                || (locker.locksReferencedRows() && !origins.isEmpty())) {
            holdSweepers(access.reader());
            lockInOrder(access);
        }
    }

    /** With one source and no interest in links, either order of a link and a change gives the same rows. */
    private static boolean racesWithLinks(Channel channel) {
        return !(channel instanceof TouchChannel) && (channel.followsLinks() || !channel.hasSoleSource());
    }

    /** A sweep locks its rows in no order, so a flush that writes several of them waits for it at their sources. */
    private void holdSweepers(RowReader reader) {
        exclusive.forEach((type, keys) -> {
            if (keys.size() > 1 && graph.inputsFrom(type).isEmpty()) {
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
            if (keys.isEmpty()) {
                access.locker().share(type, held);
            } else {
                // One statement keeps the key order, and a shared lock is never upgraded.
                keys.addAll(held);
                access.locker().lock(type, keys, null);
            }
        }
        exclusive.forEach((type, keys) -> access.locker().lock(type, keys, null));
    }

    private Set<Key> reachedFromOrigins(RowReader reader, EntityType type) {
        Set<Key> reached = new HashSet<>();
        graph.channelsOf(type).stream()
                .flatMap(channel -> channel.routes().stream())
                .distinct()
                .filter(route -> !graph.schedule().leads(type, route.from()))
                .forEach(route -> reached.addAll(reader.reach(route, origins.get(route.from()), Liveness.ANY)));
        return reached;
    }
}

package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.engine.plan.FollowerNeeds;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowLocker;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.TypedKey;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The locks that a flush takes before Hibernate writes anything.
 *
 * <p>A cascade locks from sources to targets and by key, but Hibernate writes in an order of its own. So where a flush
 * writes several rows, they are locked first in the cascade's order, together with the rows between them. And a link
 * that comes or goes holds its source still: a transaction that is changing that source cannot see the link yet.
 */
public final class LockPlan {

    private final SyncGraph graph;
    private final FollowerNeeds needs;
    private final GroupedKeys<EntityType> exclusive = new GroupedKeys<>();
    private final GroupedKeys<EntityType> shared = new GroupedKeys<>();
    private final GroupedKeys<EntityType> origins = new GroupedKeys<>();
    private final GroupedKeys<EntityType> written = new GroupedKeys<>();
    private final GroupedKeys<EntityType> touching = new GroupedKeys<>();
    private final GroupedKeys<Route> gained = new GroupedKeys<>();

    /** What locking found of the rows that gain a link. */
    private final Map<TypedKey, Optional<StoredRow>> ends = new HashMap<>();

    private boolean required;

    public LockPlan(SyncGraph graph, Settings settings) {
        this.needs = new FollowerNeeds(graph, settings);
        this.graph = graph;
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
        if (graph.channelsAlong(route).stream().anyMatch(Channel::followsLinks)) {
            exclusive.add(route.to(), key);
            origins.add(route.to(), key);
        }
        Route fromSource = route.reverse();
        if (graph.hasDeleteRule(fromSource)
                || graph.endsAtReadKey(fromSource)
                || graph.channelsAlong(fromSource).stream().anyMatch(channel -> !(channel instanceof TouchChannel))) {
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
        Stream.of(exclusive, shared, origins).forEach(rows -> rows.removeIf(locker::isOwn));
        if (origins.isEmpty() && shared.isEmpty() && !required) {
            return exclusive.isEmpty();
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
            return true;
        }
        return exclusive.isEmpty();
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

    private void noteEnds(EntityType type, Set<Key> locked, List<StoredRow> found, RowLocker locker) {
        Set<Key> keys = new HashSet<>();
        gained.forEach((route, some) -> some.stream()
                .filter(key -> route.to().equals(type) && locked.contains(key))
                .forEach(keys::add));
        keys.forEach(key -> ends.put(new TypedKey(type, key), Optional.empty()));
        found.stream()
                .filter(row -> keys.contains(row.key()))
                .forEach(row -> ends.put(new TypedKey(type, row.key()), Optional.of(row)));
        locker.beforeReferring(
                type,
                StoredRow.keys(found).stream()
                        .filter(key ->
                                keys.contains(key) && origins.contains(type, key) && !written.contains(type, key))
                        .toList());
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
            if (keys.isEmpty()) {
                noteEnds(type, held, access.locker().share(type, held), access.locker());
            } else {
                // One statement keeps the key order, and a shared lock is never upgraded.
                keys.addAll(held);
                noteEnds(type, keys, access.locker().lock(type, keys), access.locker());
            }
        }
        exclusive.forEach((type, keys) -> access.locker().lock(type, keys));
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

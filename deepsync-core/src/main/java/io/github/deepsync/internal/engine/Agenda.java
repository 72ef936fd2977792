package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Feed;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.ValueChannel;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The work that is still to do. Steps announce what they changed, and the agenda notes whom that concerns. */
final class Agenda {

    private final SyncGraph graph;
    private final NavigableMap<Channel, NavigableMap<Integer, Work>> pending;
    private @Nullable Trail trail;
    private boolean closed;

    Agenda(SyncGraph graph) {
        this.graph = graph;
        this.pending = new TreeMap<>(graph.schedule().order());
    }

    /** Ignores all announcements from now on. */
    void close() {
        closed = true;
    }

    /** Rows took a new value. Only the feeds that pass the test hear of it. */
    void changed(Property property, Collection<Key> keys, Predicate<Feed> hears) {
        for (Feed feed : readersOf(property)) {
            if (hears.test(feed)) {
                note(feed, 0, work -> work.changed, keys);
            }
        }
        for (RollupChannel rollup : addersOf(property)) {
            Feed feed = new Feed(rollup.routes().get(0), rollup);
            if (hears.test(feed)) {
                note(feed, 0, work -> work.targets, keys);
            }
        }
    }

    /** A row inside a circle took a value for now. Only the feeds that pass the test hear of it. */
    void drafted(Property property, Key key, Predicate<Feed> hears) {
        for (Feed feed : readersOf(property)) {
            if (hears.test(feed)) {
                note(
                        feed,
                        0,
                        work -> feed.channel() instanceof ValueChannel ? work.drafted : work.changed,
                        Set.of(key));
            }
        }
        changed(
                property,
                Set.of(key),
                feed -> hears.test(feed) && addersOf(property).contains(feed.channel()));
    }

    /** Something about these rows changed, which matters to channels of this kind. */
    void updated(EntityType type, Collection<Key> keys, Class<? extends Channel> kind) {
        for (Feed feed : graph.feedsFrom(type)) {
            if (kind.isInstance(feed.channel())) {
                note(feed, 0, work -> work.changed, keys);
            }
        }
    }

    /** Rows were deleted, or are being restored, which matters to channels of this kind. */
    void passOn(EntityType type, Collection<Key> keys, Class<? extends Channel> kind, List<Route> cameBy) {
        for (Feed feed : graph.feedsFrom(type)) {
            if (kind.isInstance(feed.channel()) && !feed.route().turnsBackOn(cameBy)) {
                note(feed, 0, work -> work.moved, keys);
            }
        }
    }

    /** Rows were soft-deleted or restored, so their targets lost or gained a source. */
    void cameOrWent(EntityType type, Collection<Key> keys) {
        for (Feed feed : graph.feedsFrom(type)) {
            if (feed.channel().followsLinks()) {
                note(feed, turn(feed, false), work -> work.moved, keys);
            }
        }
    }

    /** Rows were inserted or restored, so what they hold must be judged. */
    void appeared(EntityType type, Collection<Key> keys) {
        for (Channel channel : graph.channelsOf(type)) {
            if (channel instanceof PropertyChannel && channel.followsLinks()) {
                for (Route route : channel.routes()) {
                    Feed feed = new Feed(route, channel);
                    note(feed, turn(feed, true), work -> work.targets, keys);
                }
            }
        }
    }

    /** Rows gained or lost a link along a route. */
    void relinked(Route route, Collection<Key> targets) {
        for (Channel channel : graph.channelsAlong(route)) {
            if (channel.followsLinks()) {
                judge(new Feed(route, channel), targets);
            }
        }
    }

    void judge(Feed feed, Collection<Key> targets) {
        note(feed, turn(feed, false), work -> work.targets, targets);
    }

    /** Whether a new value of this property would put anything on the agenda. */
    boolean isFollowed(Property property) {
        return !readersOf(property).isEmpty() || !addersOf(property).isEmpty();
    }

    /** The channels that have work, the next first. */
    Set<Channel> channels() {
        return pending.keySet();
    }

    Collection<Work> peek(Channel channel) {
        return pending.getOrDefault(channel, Collections.emptyNavigableMap()).values();
    }

    /** Takes the work of some channels that has the lowest turn. What is announced from now on follows from it. */
    List<Work> take(List<? extends Channel> channels) {
        int turn = channels.stream()
                .map(pending::get)
                .filter(Objects::nonNull)
                .mapToInt(NavigableMap::firstKey)
                .min()
                .orElse(0);
        List<Work> taken = new ArrayList<>();
        for (Channel channel : channels) {
            pending.computeIfPresent(channel, (unused, turns) -> {
                Optional.ofNullable(turns.remove(turn)).ifPresent(taken::add);
                return turns.isEmpty() ? null : turns;
            });
        }
        taken.stream()
                .map(Work::trail)
                .max(Comparator.comparingInt(Trail::depth))
                .ifPresent(deepest -> trail = deepest);
        return taken;
    }

    /** The way to the work that was taken last, or null before any was. */
    @Nullable
    Trail trail() {
        return trail;
    }

    /** Goes back to an earlier trail, when the work taken since has changed nothing and so is no level of the cascade. */
    void backTo(@Nullable Trail earlier) {
        trail = earlier == null ? trail : earlier;
    }

    private List<Feed> readersOf(Property property) {
        return graph.feedsFrom(property.owner()).stream()
                .filter(feed -> feed.channel().reads(feed.route(), property))
                .toList();
    }

    private List<RollupChannel> addersOf(Property property) {
        return graph.channelsOf(property.owner()).stream()
                .filter(channel -> channel instanceof RollupChannel rollup && property.equals(rollup.plus()))
                .map(RollupChannel.class::cast)
                .toList();
    }

    private static int turn(Feed feed, boolean targetAppeared) {
        return feed.channel() instanceof ValueChannel value ? value.turn(feed.route(), targetAppeared) : 0;
    }

    private void note(Feed feed, int turn, Function<Work, KeySets<Route>> part, Collection<Key> keys) {
        if (keys.isEmpty() || closed) {
            return;
        }
        Trail next = new Trail(feed.route(), trail);
        Work work = pending.computeIfAbsent(feed.channel(), unused -> new TreeMap<>())
                .computeIfAbsent(turn, unused -> new Work(feed.channel(), next));
        work.alsoReachedBy(next);
        part.apply(work).addAll(feed.route(), keys);
    }
}

package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.HeapBudget;
import io.github.deepsync.internal.keys.Key;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The work that is still to do. Steps announce what they changed, and the agenda notes whom that concerns. */
public final class Agenda {

    private final SyncGraph graph;
    private final NavigableMap<Channel, NavigableMap<Integer, Work>> pending;
    private final RollupBaselines baselines;
    private final HeapBudget heap;
    private @Nullable Trail trail;
    private boolean closed;

    public Agenda(SyncGraph graph, RollupBaselines baselines, HeapBudget heap) {
        this.heap = heap;
        this.baselines = baselines;
        this.graph = graph;
        this.pending = new TreeMap<>(graph.schedule().order());
    }

    /** Ignores all announcements from now on. */
    public void close() {
        closed = true;
    }

    /** Rows took a new value. Only the inputs that pass the test hear of it. */
    public void changed(Property property, Collection<Key> keys, Predicate<ChannelInput> hears) {
        for (ChannelInput input : graph.readersOf(property)) {
            if (hears.test(input)) {
                noteChanged(input, keys);
            }
        }
        for (PropertyChannel adder : graph.addersOf(property)) {
            if (hears.test(new ChannelInput(adder.judgedAlong().get(0), adder))) {
                judge(adder, keys);
            }
        }
    }

    /** A row inside a cycle took a value for now. Only the inputs that pass the test hear of it. */
    public void drafted(Property property, Key key, Predicate<ChannelInput> hears) {
        for (ChannelInput input : graph.readersOf(property)) {
            if (hears.test(input) && input.channel() instanceof ValueChannel) {
                noteSources(input, 0, work -> work.drafted, Set.of(key));
            } else if (hears.test(input)) {
                noteChanged(input, Set.of(key));
            }
        }
        changed(
                property,
                Set.of(key),
                input -> hears.test(input) && graph.addersOf(property).contains(input.channel()));
    }

    /** Something about these rows changed, which matters to channels of this kind. */
    public void updated(EntityType type, Collection<Key> keys, Class<? extends Channel> kind) {
        for (ChannelInput input : graph.inputsFrom(type)) {
            if (kind.isInstance(input.channel())) {
                noteSources(input, 0, work -> work.changed, keys);
            }
        }
    }

    /** Rows were deleted, or are being restored, which matters to channels of this kind. */
    public void deletedOrRestored(
            EntityType type, Collection<Key> keys, Class<? extends Channel> kind, List<Route> cameBy) {
        for (ChannelInput input : graph.inputsFrom(type)) {
            if (kind.isInstance(input.channel()) && !input.route().turnsBackOn(cameBy)) {
                noteSources(input, 0, work -> work.deletedOrRestored, keys);
            }
        }
    }

    /** Rows were soft-deleted or restored, so their targets lost or gained a source. */
    public void livenessChanged(EntityType type, Collection<Key> keys) {
        for (ChannelInput input : graph.inputsFrom(type)) {
            if (input.channel().followsLinks()) {
                noteSources(input, turn(input, false), work -> work.deletedOrRestored, keys);
            }
        }
    }

    /** Rows were inserted or restored, so what they hold must be judged. */
    public void insertedOrRestored(EntityType type, Collection<Key> keys) {
        for (Channel channel : graph.channelsOf(type)) {
            if (channel instanceof PropertyChannel judged && channel.followsLinks()) {
                for (Route route : judged.judgedAlong()) {
                    ChannelInput input = new ChannelInput(route, channel);
                    noteTargets(input, turn(input, true), keys);
                }
            }
        }
    }

    /** Rows gained or lost their links to some sources along a route. */
    public void relinked(Route route, Collection<Key> sources, Collection<Key> targets) {
        for (Route twin : graph.storage().withTwins(route)) {
            for (Channel channel : graph.channelsAlong(twin)) {
                ChannelInput input = new ChannelInput(twin, channel);
                if (channel instanceof RollupChannel rollup && twin.equals(route)) {
                    // The links of a join table have a baseline of their own.
                    if (!route.relationship().isJoinTable()) {
                        baselines.sourcesChanged(rollup, route, sources);
                    }
                    note(input, 0, work -> work.targets, targets);
                } else if (channel.followsLinks()) {
                    judge(input, targets);
                }
            }
        }
    }

    /** Rows were written, so whatever is generated in them may have changed. */
    public void written(EntityType type, Collection<Key> keys) {

        graph.indirectReadersOf(type).derived().forEach(input -> noteChanged(input, keys));
        graph.indirectReadersOf(type).adders().forEach(adder -> judge(adder, keys));
    }

    public void judge(ChannelInput input, Collection<Key> targets) {
        noteTargets(input, turn(input, false), targets);
    }

    /** Has rows judged on all their sources. */
    public void judge(PropertyChannel channel, Collection<Key> targets) {
        channel.judgedAlong().forEach(route -> judge(new ChannelInput(route, channel), targets));
    }

    /** The channels that have work, the next first. */
    public Set<Channel> channels() {
        return pending.keySet();
    }

    public Collection<Work> peek(Channel channel) {
        return pending.getOrDefault(channel, Collections.emptyNavigableMap()).values();
    }

    /** Takes the work of some channels that has the lowest turn. What is announced from now on follows from it. */
    public List<Work> take(List<? extends Channel> channels) {
        int lowest = Integer.MAX_VALUE;
        for (Channel channel : channels) {
            NavigableMap<Integer, Work> turns = pending.get(channel);
            lowest = turns == null ? lowest : Math.min(lowest, turns.firstKey());
        }

        List<Work> taken = new ArrayList<>();
        Trail deepest = null;
        for (Channel channel : channels) {
            NavigableMap<Integer, Work> turns = pending.get(channel);
            Work work = turns == null ? null : turns.remove(lowest);
            if (turns != null && work != null) {
                if (turns.isEmpty()) {
                    pending.remove(channel);
                }
                taken.add(work);
                heap.dropWithStep(work.bytes);
                deepest = deepest == null || work.trail().depth() > deepest.depth() ? work.trail() : deepest;
            }
        }
        backTo(deepest);

        return taken;
    }

    /** The way to the work that was taken last, or null before any was. */
    public @Nullable Trail trail() {
        return trail;
    }

    /** Goes back to an earlier trail, when the work taken since has changed nothing and so is no level of the cascade. */
    public void backTo(@Nullable Trail earlier) {
        trail = earlier == null ? trail : earlier;
    }

    /** The work that was taken last goes so many levels further along a route. */
    public void descend(Route route, int levels) {
        for (int level = 0; level < levels; level++) {
            trail = new Trail(route, trail);
        }
    }

    /** Drops all but some sources from a channel's work, when a step has dealt with the rows below the others. */
    public void narrow(Channel channel, Set<Key> sources) {
        peek(channel).forEach(work -> work.deletedOrRestored.removeIf((route, key) -> !sources.contains(key)));
        if (sources.isEmpty()) {
            peek(channel).forEach(work -> heap.dropWithStep(work.bytes));
            pending.remove(channel);
        }
    }

    private static int turn(ChannelInput input, boolean targetAppeared) {
        return input.channel() instanceof ValueChannel value ? value.turn(input.route(), targetAppeared) : 0;
    }

    private void noteChanged(ChannelInput input, Collection<Key> keys) {
        noteSources(
                input, 0, work -> input.channel().readsDeletedSources() ? work.deletedOrRestored : work.changed, keys);
    }

    private void noteSources(
            ChannelInput input, int turn, Function<Work, GroupedKeys<Route>> part, Collection<Key> keys) {
        if (input.channel() instanceof RollupChannel rollup && !keys.isEmpty()) {
            baselines.sourcesChanged(rollup, input.route(), keys);
        }
        note(input, turn, part, keys);
    }

    private void noteTargets(ChannelInput input, int turn, Collection<Key> keys) {
        if (input.channel() instanceof RollupChannel rollup && graph.deltas().include(rollup)) {
            baselines.requireRecount(rollup, keys);
        }
        note(input, turn, work -> work.targets, keys);
    }

    private void note(ChannelInput input, int turn, Function<Work, GroupedKeys<Route>> part, Collection<Key> keys) {
        if (keys.isEmpty() || closed) {
            return;
        }
        Trail next = new Trail(input.route(), trail);
        Work work = pending.computeIfAbsent(input.channel(), unused -> new TreeMap<>())
                .computeIfAbsent(turn, unused -> new Work(input.channel(), next));
        work.alsoReachedBy(next);
        long bytes = Footprint.ofAll(keys, Footprint::inSet);
        heap.keep(bytes);
        work.bytes += bytes;
        part.apply(work).addAll(input.route(), keys);
    }
}

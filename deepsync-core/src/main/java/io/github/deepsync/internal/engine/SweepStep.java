package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RestoreChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Schedule;
import io.github.deepsync.internal.graph.ValueChannel;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The short cut for the last level of a cascade, where nothing follows from the targets and so no key is passed on. If
 * each has one source, there is no vote to hold, and one {@code UPDATE} by foreign key does it all. If they have many,
 * they are locked, and the database may hold the vote or do the sum.
 */
final class SweepStep {

    /** With no more distinct values than this among the sources, a statement for each beats reading the targets. */
    private static final int FEW_VALUES = 8;

    private final Context context;

    SweepStep(Context context) {
        this.context = context;
    }

    /** Does the work, if it is of that kind. */
    boolean tryToRun(Work work) {
        Channel channel = work.channel;
        if (channel.routes().size() > 1 || !work.hasOneLead() || !isLastWrite(channel)) {
            return false;
        }
        Route route = channel.routes().get(0);
        return channel.hasSoleSource()
                ? sweep(channel, route, work)
                : channel instanceof PropertyChannel written && recompute(written, route, work);
    }

    private boolean recompute(PropertyChannel channel, Route route, Work work) {
        if (!isLeaf(channel.property()) || !context.access().writer().canRecompute(channel)) {
            return false;
        }
        List<Key> sources = List.copyOf(work.lead().get(route));
        OptionalLong locked = context.access().locker().lockUnseen(route, sources, work.leadRows());
        // Near the limit, only judging the rows tells whether too many of them change.
        if (locked.isEmpty()
                || context.written().total() + locked.getAsLong()
                        > context.settings().maxRows()) {
            return false;
        }
        if (locked.getAsLong() > 0) {
            context.effects().recompute(channel, sources, work.leadRows());
        }
        return true;
    }

    private boolean sweep(Channel channel, Route route, Work work) {
        Property property = channel instanceof PropertyChannel written ? written.property() : null;
        if (!context.access().writer().canSweep(route, property)) {
            return false;
        }
        Map<Sweep, List<Key>> sweeps = plan(channel, route, work);
        sweeps.forEach((sweep, sources) -> context.effects().sweep(route, sources, sweep));
        return !sweeps.isEmpty();
    }

    /** The sweeps that do the work, or none if it needs the rows one by one. */
    private Map<Sweep, List<Key>> plan(Channel channel, Route route, Work work) {
        EntityType type = channel.type();
        if (channel instanceof ValueChannel value && !work.changed.isEmpty() && isLeaf(value)) {
            Map<Sweep, List<Key>> sweeps = liveSources(
                    route,
                    work.changed,
                    value.source(route),
                    held -> new Sweep.Assign(
                            value.property(), value.isLogical() ? (Object) Objects.equals(held, true) : held));
            return sweeps.size() <= FEW_VALUES ? sweeps : Map.of();
        }
        if (channel instanceof DeleteChannel delete && !delete.destroys() && isLeaf(type)) {
            return context.deletions().removedWithOwner.has(type)
                    ? Map.of()
                    : context.deletions()
                            .onlyTime()
                            .map(time -> Map.<Sweep, List<Key>>of(
                                    new Sweep.SoftDelete(time), List.copyOf(work.deletedOrRestored.get(route))))
                            .orElse(Map.of());
        }
        if (channel instanceof RestoreChannel && type.hasFlag() && isLeaf(type)) {
            boolean judgedOnReturn = context.graph().channelsOf(type).stream()
                    .anyMatch(other -> other instanceof PropertyChannel && other.followsLinks());
            return judgedOnReturn
                    ? Map.of()
                    : liveSources(route, work.deletedOrRestored, null, held -> new Sweep.Restore());
        }
        return Map.of();
    }

    private Map<Sweep, List<Key>> liveSources(
            Route route, KeySets<Route> sources, @Nullable Property property, Function<@Nullable Object, Sweep> sweep) {
        Map<Sweep, List<Key>> sweeps = new LinkedHashMap<>();
        for (StoredRow source : context.reader().read(route.from(), sources.get(route), property)) {
            if (source.live()) {
                sweeps.computeIfAbsent(sweep.apply(source.value()), unused -> new ArrayList<>())
                        .add(source.key());
            }
        }
        return sweeps;
    }

    /** A sweep does not tell which rows it stamped, so it must be the only write to its type. */
    private boolean isLastWrite(Channel channel) {
        EntityType type = channel.type();
        Schedule schedule = context.graph().schedule();
        return context.counts().allowsUnseenRows()
                && !schedule.stageOf(channel).cycle()
                && !context.written().hasChanged(type)
                && !context.deletions().awaitsRemoval()
                && context.agenda().channels().stream()
                        .noneMatch(other -> other.type().equals(type) || schedule.leads(other.type(), type));
    }

    /** A sweep skips deleted rows without locking them, and one that follows links may be being restored. */
    private boolean isLeaf(ValueChannel channel) {
        return isLeaf(channel.property())
                && !(channel.followsLinks() && channel.type().isSoftDeletable());
    }

    private boolean isLeaf(Property property) {
        return !context.agenda().isFollowed(property) && !context.written().hasPins(property);
    }

    private boolean isLeaf(EntityType type) {
        return context.graph().deleteEdgesFrom(type).isEmpty()
                && context.graph().inputsFrom(type).stream()
                        .noneMatch(input -> input.channel().followsLinks());
    }
}

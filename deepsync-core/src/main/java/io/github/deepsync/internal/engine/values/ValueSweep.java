package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Sweep;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Writes a last level of values without judging it row by row, since nothing follows from it. Targets with one source need no vote, and take one
 * {@code UPDATE} by foreign key. Those with many are locked, and the database may hold the vote or do the sum.
 */
final class ValueSweep {

    /** With no more distinct values than this among the sources, a statement for each beats reading the targets. */
    private static final int FEW_VALUES = 8;

    private final Context context;

    ValueSweep(Context context) {
        this.context = context;
    }

    /** Does the works of one step, if they are of that kind. */
    boolean tryToRun(List<Work> works) {
        Work first = works.get(0);
        if (!works.stream().allMatch(work -> work.sharesLeadWith(first) && context.isLastWrite(work))) {
            return false;
        }
        Route route = first.channel.routes().get(0);
        if (first.channel.hasSoleSource()) {
            return works.stream().allMatch(work -> work.channel instanceof ValueChannel value && isLeaf(value))
                    && sweep(works, route);
        }
        return works.size() == 1 && recompute((PropertyChannel) first.channel, route, first);
    }

    private boolean sweep(List<Work> works, Route route) {
        Work first = works.get(0);
        List<ValueChannel> channels =
                works.stream().map(work -> (ValueChannel) work.channel).toList();
        // A sweep can tell which rows it wrote, but not which of several values was new to each.
        if (first.changed.isEmpty()
                || (works.size() > 1 && !context.counts().allowsUnseenRows())
                || !context.access()
                        .writer()
                        .canSweep(
                                route,
                                channels.stream().map(ValueChannel::property).toList())) {
            return false;
        }
        Map<Key, List<Sweep.Value>> bySource = new LinkedHashMap<>();
        for (ValueChannel channel : channels) {
            for (StoredRow source :
                    context.reader().read(route.from(), first.changed.get(route), channel.source(route))) {
                if (source.live()) {
                    Object value = channel.isLogical() ? (Object) Objects.equals(source.value(), true) : source.value();
                    bySource.computeIfAbsent(source.key(), unused -> new ArrayList<>())
                            .add(new Sweep.Value(
                                    channel.property(), context.reader().asStored(channel.property(), value)));
                }
            }
        }
        Map<Sweep, List<Key>> sweeps = new LinkedHashMap<>();
        bySource.forEach(
                (source, values) -> sweeps.computeIfAbsent(new Sweep.Assign(values), unused -> new ArrayList<>())
                        .add(source));
        Optional<Work> loaded =
                sweeps.isEmpty() || sweeps.size() > FEW_VALUES ? Optional.empty() : context.loadedPartOf(first);
        if (loaded.isEmpty()) {
            return false;
        }
        if (!loaded.get().targets.isEmpty()) {
            new PropertyStep(context)
                    .run(channels.stream().map(loaded.get()::onChannel).toList());
        }
        sweeps.forEach((sweep, sources) -> context.effects().sweep(route, sources, sweep));
        return true;
    }

    private boolean recompute(PropertyChannel channel, Route route, Work work) {
        boolean byDifference = channel instanceof RollupChannel rollup
                && context.contributions().mayFollow(rollup);
        if (byDifference
                || !context.counts().allowsUnseenRows()
                || !isLeaf(channel.property())
                || !context.access().writer().canRecompute(channel)) {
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
            new ValueEffects(context).recompute(channel, sources, work.leadRows());
        }
        if (channel instanceof RollupChannel rollup) {
            context.contributions().close(rollup);
        }
        return true;
    }

    /** A sweep skips deleted rows without locking them, and one that follows links may be being restored. */
    private boolean isLeaf(ValueChannel channel) {
        return isLeaf(channel.property())
                && channel.ownInput() == null
                && !(channel.followsLinks() && channel.type().isSoftDeletable());
    }

    private boolean isLeaf(Property property) {
        return !context.agenda().isFollowed(property) && !context.written().hasPins(property);
    }
}

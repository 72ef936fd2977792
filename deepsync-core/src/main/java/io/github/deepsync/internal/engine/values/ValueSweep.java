package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Targets;
import io.github.deepsync.internal.engine.work.UnseenSweeps;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.rows.KeyList;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Sweep;
import io.github.deepsync.internal.settings.FastPath;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Passes values to rows that have one source each, and so need no vote. Where the sources hold the same, all the rows take
 * one {@code UPDATE}. A last level is not even read.
 */
final class ValueSweep {

    private final Context context;

    ValueSweep(Context context) {
        this.context = context;
    }

    /** Does the works of one step, if they are of that kind. */
    boolean tryToRun(List<Work> works) {
        Work first = works.get(0);
        if (!context.fastPaths().uses(FastPath.SWEEP)
                || first.changed.isEmpty()
                || !works.stream().allMatch(work -> work.sharesLeadWith(first) && isCopied(work.channel))) {
            return false;
        }
        List<ValueChannel> channels =
                works.stream().map(work -> (ValueChannel) work.channel).toList();
        Route route = first.channel.routes().get(0);
        Set<Key> sources = first.changed.get(route);
        List<Property> properties = Targets.propertiesOf(works);
        UnseenSweeps unseen = new UnseenSweeps(context);
        boolean last = channels.stream().allMatch(this::isLeaf) && unseen.canSweep(first, properties);
        List<Sweep.Assign> sweeps = last ? sweeps(channels, route, sources) : List.of();
        if (!sweeps.isEmpty()) {
            unseen.run(first, sweeps, loaded -> new PropertyStep(context)
                    .run(channels.stream().map(loaded::onChannel).toList()));
            return true;
        }
        List<StoredRow> rows = context.access().locker().lockReached(route, sources, Liveness.LIVE, properties);
        sweeps = last || rows.size() < sources.size() ? List.of() : sweeps(channels, route, sources);
        if (sweeps.size() == 1) {
            new ValueEffects(context).apply(channels.get(0).ballots().get(0).cameBy(), sweeps.get(0), rows);
        } else {
            new PropertyStep(context).run(works, Targets.reachedBy(route, works, rows));
        }
        return true;
    }

    /** A sweep for each combination of values that the live sources hold, or none if there are more than a few. */
    private List<Sweep.Assign> sweeps(List<ValueChannel> channels, Route route, Set<Key> sources) {
        RowReader reader = context.reader();
        Map<List<Sweep.Value>, List<Key>> alike = new LinkedHashMap<>();
        for (StoredRow source : reader.read(
                route.from(),
                sources,
                channels.stream().map(channel -> channel.source(route)).toList())) {
            if (source.live()) {
                List<Sweep.Value> values = new ArrayList<>();
                for (ValueChannel channel : channels) {
                    Object vote = channel.voteOf(source.values().get(values.size()));
                    values.add(new Sweep.Value(channel.property(), reader.asStored(channel.property(), vote)));
                }
                alike.computeIfAbsent(values, unused -> new KeyList()).add(source.key());
            }
            if (alike.size() > context.fastPaths().mostSweepValues()) {
                return List.of();
            }
        }
        return alike.entrySet().stream()
                .map(group -> new Sweep.Assign(route, group.getValue(), group.getKey()))
                .toList();
    }

    private boolean isCopied(Channel channel) {
        return channel instanceof ValueChannel value
                && value.hasSoleSource()
                && value.ownInput() == null
                && !context.written().hasPins(value.property());
    }

    /** An unseen sweep skips deleted rows without locking them, and one that follows links may be being restored. */
    private boolean isLeaf(ValueChannel channel) {
        return !context.agenda().isFollowed(channel.property())
                && !(channel.followsLinks() && channel.type().isSoftDeletable());
    }
}

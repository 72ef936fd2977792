package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import io.github.deepsync.internal.store.WriteResult;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Passes values to rows that have one source each, and so need no vote. Where the sources hold the same, all the rows take
 * one {@code UPDATE}. A last level is not even read.
 */
record ValueSweep(CascadeContext context) {

    /** Does the works of one step, if they are of that kind. */
    boolean tryToRun(List<Work> works) {
        Work first = works.get(0);
        if (first.changed.isEmpty()
                || !works.stream()
                        .allMatch(work -> context.planner().sweeps(work)
                                && work.sharesLeadWith(first)
                                && isCopied(work.channel))) {
            return false;
        }
        List<ValueChannel> channels =
                works.stream().map(work -> (ValueChannel) work.channel).toList();
        RowSet.ReachedFrom reached = first.reached();
        // Which values they are makes no difference to the plan.
        Change any = Change.Assign.of(channels, Collections.nCopies(channels.size(), new RowValue.Same(null)));
        boolean unread = context.planner().writesUnread(first, any);
        List<Sweep> sweeps = unread ? sweeps(channels, reached) : List.of();
        if (!sweeps.isEmpty()) {
            sweeps.forEach(sweep -> context.writes().writeUnread(sweep.rows(), sweep.change()));
            return true;
        }
        List<StoredRow> rows = context.access().locker().lockReached(reached, any.properties());
        sweeps = unread || rows.size() < reached.sources().size() ? List.of() : sweeps(channels, reached);
        if (sweeps.size() == 1) {
            write(sweeps.get(0), rows, channels.get(0).ballots().get(0).cameBy());
        } else {
            new PropertyStep(context).run(works, Targets.reachedBy(reached.route(), works, rows));
        }
        return true;
    }

    private void write(Sweep sweep, List<StoredRow> locked, List<Route> cameBy) {
        List<StoredRow> rows = StoredRowList.where(locked, row -> sweep.change().isNeededBy(row, context.reader()));
        WriteResult written = context.writes()
                .write(
                        RowSet.Keys.of(sweep.rows().type(), rows, sweep.rows()),
                        sweep.change(),
                        sweep.rows().route());
        for (WriteResult.Part part : written.parts()) {
            new ValueEffects(context)
                    .passOn(Objects.requireNonNull(part.effect().property()), part.keys(), cameBy, input -> true);
        }
    }

    /** A sweep for each combination of values that the live sources hold, or none if there are more than a few. */
    private List<Sweep> sweeps(List<ValueChannel> channels, RowSet.ReachedFrom reached) {
        RowReader reader = context.reader();
        Route route = reached.route();
        Map<List<RowValue>, List<Key>> alike = new LinkedHashMap<>();
        for (StoredRow source : reader.read(
                route.from(),
                reached.sources(),
                channels.stream().map(channel -> channel.source(route)).toList())) {
            if (source.live()) {
                List<RowValue> values = new ArrayList<>();
                for (ValueChannel channel : channels) {
                    Object vote = channel.voteOf(source.values().get(values.size()));
                    values.add(new RowValue.Same(reader.asStored(channel.property(), vote)));
                }
                alike.computeIfAbsent(values, unused -> new KeyList()).add(source.key());
            }
            if (alike.size() > context.fastPaths().mostSweepValues()) {
                return List.of();
            }
        }
        return alike.entrySet().stream()
                .map(group -> new Sweep(
                        new RowSet.ReachedFrom(route, group.getValue(), reached.which()),
                        Change.Assign.of(channels, group.getKey())))
                .toList();
    }

    private boolean isCopied(Channel channel) {
        return channel instanceof ValueChannel value
                && value.ownInput() == null
                && !context.written().hasPins(value.property());
    }

    private record Sweep(RowSet.ReachedFrom rows, Change change) {}
}

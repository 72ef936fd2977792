package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Swept;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.RowWriter;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import io.github.deepsync.internal.store.WriteResult;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Passes values to rows that have one source each, and so need no vote. Where the sources hold the same, all the rows take
 * one {@code UPDATE}. A last level is not even read.
 */
record ValueSweep(CascadeContext context) {

    /** Does the works of one step, if they are of that kind. */
    boolean tryToRun(List<Work> works) {
        Work first = works.get(0);
        if (first.changed.isEmpty()
                || !Lists.all(
                        works,
                        work -> context.planner().sweeps(work)
                                && work.sharesLeadWith(first)
                                && isCopied(work.channel))) {
            return false;
        }
        List<ValueChannel> channels = Lists.map(works, work -> (ValueChannel) work.channel);
        RowSet.ReachedFrom reached = first.reached();
        // Which values they are makes no difference to the plan.
        Change any = Change.Assign.of(channels, Collections.nCopies(channels.size(), new RowValue.Same(null)));
        boolean unread = context.planner().writesUnread(first, any);
        Sweep assigned = sweepAsAssigned(channels, reached);
        List<Sweep> sweeps = unread ? sweeps(assigned, channels, reached) : List.of();
        if (!sweeps.isEmpty()) {
            sweeps.forEach(sweep -> context.writes().writeUnread(sweep.rows(), sweep.change()));
            return true;
        }
        List<StoredRow> rows =
                context.access().locker().lockReached(assigned == null ? reached : assigned.rows(), any.properties());
        boolean worthSweeping =
                assigned != null || rows.size() >= reached.sources().size();
        if (!unread && worthSweeping && !rows.isEmpty() && !hasPinned(rows, any)) {
            sweeps = sweeps(assigned, channels, reached);
        }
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
        context.written().swept(new Swept(sweep.rows(), sweep.change(), written));
        for (WriteResult.Part part : written.parts()) {
            new ValueEffects(context)
                    .passOn(Objects.requireNonNull(part.effect().property()), part.keys(), cameBy, input -> true);
        }
    }

    private boolean hasPinned(List<StoredRow> rows, Change change) {
        return Lists.any(
                change.properties(),
                property -> context.written().hasPins(property)
                        && Lists.any(
                                StoredRow.keys(rows), key -> context.written().isPinned(property, key)));
    }

    private List<Sweep> sweeps(@Nullable Sweep assigned, List<ValueChannel> channels, RowSet.ReachedFrom reached) {
        return assigned != null && isStoredAsAssigned(reached.route().from())
                ? List.of(assigned)
                : sweepsAsRead(channels, reached);
    }

    /** A trigger may have stored something else in swept rows. One search by foreign key tells that at less cost than reading them. */
    private boolean isStoredAsAssigned(EntityType type) {
        Swept last = Objects.requireNonNull(context.written().lastSweepOf(type));
        RowWriter writer = context.access().writer();
        return writer.canWriteUnread(last.rows().route(), last.change())
                && writer.countNeeding(last.rows(), last.change(), 1) == 0;
    }

    /** The one sweep for many sources that the cascade has itself just swept, and so knows to be live. Null for any others. */
    private @Nullable Sweep sweepAsAssigned(List<ValueChannel> channels, RowSet.ReachedFrom reached) {
        Route route = reached.route();
        Swept last = context.written().lastSweepOf(route.from());
        if (last == null || reached.sources().size() <= context.fastPaths().manyRows()) {
            return null;
        }
        List<RowValue> values = new ArrayList<>();
        for (ValueChannel channel : channels) {
            RowValue.Same given = last.newTo(channel.source(route), reached.sources());
            if (given == null) {
                return null;
            }
            values.add(valueFor(channel, given.value()));
        }
        return new Sweep(
                new RowSet.ReachedFrom(route, reached.sources(), Liveness.ANY), Change.Assign.of(channels, values));
    }

    private RowValue valueFor(ValueChannel channel, @Nullable Object source) {
        return new RowValue.Same(context.reader().asStored(channel.property(), channel.voteOf(source)));
    }

    /** A sweep for each combination of values that the live sources hold, or none if there are more than a few. */
    private List<Sweep> sweepsAsRead(List<ValueChannel> channels, RowSet.ReachedFrom reached) {
        RowReader reader = context.reader();
        Route route = reached.route();

        Map<List<RowValue>, List<Key>> alike = new LinkedHashMap<>();
        for (StoredRow source :
                reader.read(route.from(), reached.sources(), Lists.map(channels, channel -> channel.source(route)))) {
            if (source.live()) {
                List<RowValue> values = new ArrayList<>();
                for (ValueChannel channel : channels) {
                    values.add(valueFor(channel, source.values().get(values.size())));
                }
                alike.computeIfAbsent(values, unused -> new KeyList()).add(source.key());
            }
            if (alike.size() > context.fastPaths().mostSweepValues()) {
                return List.of();
            }
        }
        return Lists.map(
                alike.entrySet(),
                group -> new Sweep(
                        new RowSet.ReachedFrom(route, group.getValue(), reached.which()),
                        Change.Assign.of(channels, group.getKey())));
    }

    private boolean isCopied(Channel channel) {
        return channel instanceof ValueChannel value && value.ownInput() == null;
    }

    private record Sweep(RowSet.ReachedFrom rows, Change change) {}
}

package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowLocker;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/** Has the database work out a computed value and store it, in the many rows that refer to some changed ones. */
record ComputedSweep(CascadeContext context) {

    /** Does the works of one step, if they are of that kind. */
    boolean tryToRun(List<Work> works) {
        Work work = works.get(0);
        if (works.size() > 1
                || !(work.channel instanceof ComputedChannel channel)
                || !context.planner().writesUnread(work, new Change.Compute(channel))) {
            return false;
        }
        RowSet.ReachedFrom reached = work.reached();
        long few = mostRowsToRead(channel);
        // Every row is locked, since one that stays as it is may be having its own inputs changed, or be being
        // restored.
        RowLocker locker = context.access().locker();
        if (locker.locksByWriting()
                && (few == 0
                        || context.access().writer().countNeeding(reached, new Change.Compute(channel), few + 1)
                                > few)) {
            write(channel, reached);
            return true;
        }
        OptionalLong counted = locker.lockUnread(reached);
        if (counted.isPresent()) {
            boolean many = counted.getAsLong() > few;
            if (many) {
                write(channel, reached);
            }
            return many || counted.getAsLong() == 0;
        }
        List<StoredRow> rows = locker.lockReached(reached, List.of(channel.property()));
        if (rows.size() > few) {
            write(channel, reached);
        } else {
            new PropertyStep(context).run(works, Targets.reachedBy(reached.route(), works, rows));
        }
        return true;
    }

    /** Does one level of a tree, if it is of that kind. The next level needs its keys, but not its values. */
    boolean tryOnLevel(List<Work> works) {
        Work work = works.get(0);
        Change.Compute change = new Change.Compute((ComputedChannel) work.channel);
        if (works.size() > 1
                || !work.hasOneLead()
                || work.reached().sources().size() <= context.fastPaths().manyRows()
                || !context.planner().computesByKey(work, change)) {
            return false;
        }
        RowSet.ReachedFrom reached = work.reached();
        if (context.access().locker().lockReached(reached, List.of()).isEmpty()) {
            return true;
        }
        EntityType type = reached.type();
        List<Key> stale = context.access().writer().stale(reached, change);
        Set<Key> loaded = context.access().writer().loaded(type);
        // One statement stamps all its rows or none, and tells no entity of its value.
        if (Lists.any(stale, key -> loaded.contains(key) || !context.written().needsStamp(type, key))) {
            return false;
        }
        context.writes().write(new RowSet.Keys(type, stale, List.of(), reached), change, reached.route());
        context.agenda().changed(change.channel().property(), stale, input -> true);
        return true;
    }

    /** A few rows are better read, if that spares some large parent a recount. */
    private long mostRowsToRead(ComputedChannel channel) {
        boolean byDeltas = context.fastPaths().uses(FastPath.DELTAS)
                && Lists.any(
                        context.graph().readersOf(channel.property()),
                        reader -> context.graph().deltas().include((RollupChannel) reader.channel()));
        return byDeltas ? context.fastPaths().mostDeltaRows() : 0;
    }

    private void write(ComputedChannel channel, RowSet.ReachedFrom reached) {
        if (Lists.any(
                context.writes().writeUnread(reached, new Change.Compute(channel)), written -> written.rows() > 0)) {
            Map<Route, Set<Key>> parents = new HashMap<>();
            context.graph().readersOf(channel.property()).forEach(reader -> context.agenda()
                    .judge(reader, parents.computeIfAbsent(reader.route(), next -> context.reader()
                            .reachThrough(reached.route(), reached.sources(), next))));
        }
    }
}

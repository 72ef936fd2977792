package io.github.deepsync.internal.engine.plan;

import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Schedule;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Need;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.WriteSupport;
import java.util.EnumSet;
import java.util.Set;

/** Picks how rows are written. Each fast path says here what it supports, and all else is locked, read and written by key. */
public record WritePlanner(CascadeContext context, WriteSupport store) {

    /** All that must be known of a change: for what follows it, for listeners, and for caches and callbacks. */
    Set<Need> needs(EntityType type, Change change) {
        Set<Need> needs = EnumSet.noneOf(Need.class);
        needs.addAll(context.followerNeeds().of(type, change));
        needs.addAll(store.needs(type, change));
        if (context.counts().needsKeysOf(type)) {
            needs.add(Need.KEYS);
        }
        // A statement can tell which rows it wrote, but not which of several values was new to each.
        if (needs.contains(Need.KEYS) && change.effects().size() > 1) {
            needs.add(Need.OLD_VALUES);
        }
        return needs;
    }

    /** Whether the rows of some work have one source each, and may take its change without a vote. */
    public boolean sweeps(Work work) {
        return context.fastPaths().uses(FastPath.SWEEP) && work.channel.hasSoleSource() && work.hasOneLead();
    }

    /** Whether the rows of some work can take a change without being read. */
    public boolean writesUnread(Work work, Change change) {
        EntityType type = work.channel.type();
        FastPaths paths = context.fastPaths();
        boolean computes = change instanceof Change.Compute;

        return paths.uses(computes ? FastPath.RECOMPUTE_IN_SQL : FastPath.UNREAD_SWEEP)
                && isOnlyWrite(work)
                && !Lists.any(change.properties(), context.written()::hasPins)
                && (computes ? Set.<Need>of() : Set.of(Need.KEYS)).containsAll(needs(type, change))
                && store.canWriteUnread(work.channel.routes().get(0), change)
                && store.loaded(type).size() <= (computes ? 0 : paths.mostLoaded())
                && !isBetterByDeltas(work, change);
    }

    /** Whether the database can work out a computed value for locked rows, so that only their keys are known. */
    public boolean computesByKey(Work work, Change.Compute change) {
        EntityType type = work.channel.type();
        return context.fastPaths().uses(FastPath.RECOMPUTE_IN_SQL)
                && work.hasOneLead()
                && !context.counts().needsKeysOf(type)
                && !store.needs(type, change).contains(Need.OLD_VALUES)
                && !new SideEffects(context, change.properties()).arePossible()
                && store.canWriteUnread(work.reached().route(), change);
    }

    /** An unread write stamps every row that it finds, so no other may have come before it or be able to follow. */
    private boolean isOnlyWrite(Work work) {
        EntityType type = work.channel.type();
        Schedule schedule = context.graph().schedule();
        return work.channel.routes().size() == 1
                && work.hasOneLead()
                && !schedule.stageOf(work.channel).cycle()
                && !context.written().hasChanged(type)
                && !Lists.any(
                        context.agenda().channels(),
                        other -> other.type().equals(type) || schedule.leads(other.type(), type));
    }

    /** A few rows are better read, if that spares some large parent a recount. */
    private boolean isBetterByDeltas(Work work, Change change) {
        FastPaths paths = context.fastPaths();
        RowSet.ReachedFrom rows = work.reached();
        if (change instanceof Change.Compute) {
            // Both of its statements start from the changed children. Beyond so many, finding their parents once costs
            // less.
            return (work.channel instanceof RollupChannel rollup
                            && context.baselines().mayFollow(rollup))
                    || (rows.route().reverse().endsAtKeyHolder()
                            && rows.sources().size() > paths.mostDeltaRows());
        }
        return change.changesLiveness()
                && paths.uses(FastPath.DELTAS)
                && !Lists.all(
                        context.graph().deltas().from(rows.type()).keySet(),
                        rows.route().reverse()::equals)
                && store.countNeeding(rows, change, paths.mostDeltaRows() + 1L) <= paths.mostDeltaRows();
    }
}

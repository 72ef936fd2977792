package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.internal.engine.agenda.Cause;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Hierarchy;
import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.RestoreChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import io.github.deepsync.internal.store.WriteResult;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Soft-deletes or restores rows that have one source each, and so need no vote. A level takes one {@code UPDATE}, and the
 * last is not even read. A deep hierarchy takes one for many levels.
 */
record DeleteSweep(CascadeContext context, DeleteState state, DeleteEffects effects) {

    /** Does the work, if it is of that kind. */
    boolean tryToRun(Work work) {
        Change change = context.planner().sweeps(work) && !state.awaitsRemoval() ? changeFor(work) : null;
        if (change == null) {
            return false;
        }
        RowSet.ReachedFrom reached = work.reached();
        List<Ballot> ballots = work.channel instanceof DeleteChannel delete
                ? delete.ballots()
                : ((RestoreChannel) work.channel).ballots();
        Cause cause = new Cause(reached.route(), ballots.get(0).cameBy());
        if (context.planner().writesUnread(work, change)) {
            context.writes().writeUnread(reached, change).forEach(written -> announce(reached, written, change, cause));
        } else if (!descend(work, change, cause)) {
            List<StoredRow> rows = needing(change, context.access().locker().lockReached(reached, List.of()));
            write(RowSet.Keys.of(reached.type(), rows, reached), change, cause);
        }
        return true;
    }

    /** Null unless the same happens to all the rows. */
    private @Nullable Change changeFor(Work work) {
        EntityType type = work.channel.type();
        if (work.channel instanceof DeleteChannel delete) {
            return delete.destroys() || state.removedWithOwner.has(type)
                    ? null
                    : state.onlyTime()
                            .map(time -> new Change.SoftDelete(new RowValue.Same(time), true))
                            .orElse(null);
        }
        RowSet.ReachedFrom reached = work.reached();
        return type.hasFlag()
                        && Lists.all(context.reader().read(reached.route().from(), reached.sources()), StoredRow::live)
                ? new Change.Restore()
                : null;
    }

    private void write(RowSet.Keys rows, Change change, Cause cause) {
        effects.change(rows, change, cause);
        if (change instanceof Change.Restore) {
            context.agenda().deletedOrRestored(rows.type(), rows.keys(), RestoreChannel.class, cause.cameBy());
        }
    }

    /** Where the keys are not known, only roll-ups follow. Their parents are found by a join. */
    private void announce(RowSet.ReachedFrom reached, WriteResult written, Change change, Cause cause) {
        if (written.hasAllKeys()) {
            effects.changed(reached.type(), written.keys(), change, cause);
            return;
        }
        Map<Route, Set<Key>> parents = new HashMap<>();
        for (ChannelInput input : context.graph().inputsFrom(reached.type())) {
            if (input.channel().followsLinks()) {
                context.agenda().judge(input, parents.computeIfAbsent(input.route(), next -> context.reader()
                        .reachThrough(reached.route(), reached.sources(), next)));
            }
        }
    }

    private List<StoredRow> needing(Change change, List<StoredRow> rows) {
        return StoredRowList.where(rows, row -> change.isNeededBy(row, context.reader()));
    }

    /** Takes all the levels that a hierarchy reads ahead, and returns whether it did. */
    private boolean descend(Work work, Change change, Cause cause) {
        RowSet.ReachedFrom reached = work.reached();
        Hierarchy hierarchy = new Hierarchy(context, reached.route(), List.of());
        if (hierarchy.isWorthReadingAhead(reached.sources(), work.trail())) {
            hierarchy.readAhead(reached.sources(), change, null);
        }
        if (!hierarchy.knowsBelow(reached.sources())) {
            return false;
        }
        Map<Key, StoredRow> taken = new TreeMap<>();
        Collection<Key> level = reached.sources();
        int levels = 0;
        while (!level.isEmpty() && hierarchy.knowsBelow(level)) {
            List<StoredRow> rows = needing(change, Lists.map(hierarchy.below(level), link -> hierarchy.row(link.to())));
            level = rows.stream()
                    .filter(row -> taken.put(row.key(), row) == null)
                    .map(StoredRow::key)
                    .toList();
            levels += level.isEmpty() ? 0 : 1;
        }
        context.agenda().descend(reached.route(), levels - 1);
        write(RowSet.Keys.ofRows(reached.type(), List.copyOf(taken.values())), change, cause);
        context.agenda().narrow(work.channel, Set.copyOf(level));
        return true;
    }
}

package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.internal.engine.work.Cause;
import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Hierarchy;
import io.github.deepsync.internal.engine.work.UnseenSweeps;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RestoreChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.RowSweeper;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.StoredRows;
import io.github.deepsync.internal.rows.Sweep;
import io.github.deepsync.internal.settings.FastPath;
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
final class DeleteSweep {
    private final Context context;
    private final Deletions deletions;
    private final DeleteEffects effects;

    DeleteSweep(Context context, Deletions deletions) {
        this.context = context;
        this.deletions = deletions;
        this.effects = new DeleteEffects(context, deletions);
    }

    /** Does the work, if it is of that kind. */
    boolean tryToRun(Work work) {
        Sweep sweep = sweepFor(work);
        if (sweep == null) {
            return false;
        }
        List<Ballot> ballots = work.channel instanceof DeleteChannel delete
                ? delete.ballots()
                : ((RestoreChannel) work.channel).ballots();
        Cause cause = new Cause(sweep.route(), ballots.get(0).cameBy());
        if (isLastLevel(work, sweep)) {
            sweepUnseen(work, sweep);
        } else if (!descend(work, sweep, cause)) {
            List<StoredRow> rows =
                    context.access().locker().lockReached(sweep.route(), sweep.sources(), Liveness.ANY, List.of());
            effects.sweep(sweep, changedBy(sweep, rows), true, cause);
        }
        return true;
    }

    private @Nullable Sweep sweepFor(Work work) {
        Channel channel = work.channel;
        if (!context.fastPaths().uses(FastPath.SWEEP)
                || !channel.hasSoleSource()
                || !work.hasOneLead()
                || deletions.awaitsRemoval()) {
            return null;
        }
        Route route = channel.routes().get(0);
        Set<Key> sources = work.deletedOrRestored.get(route);
        if (channel instanceof DeleteChannel delete) {
            return delete.destroys() || deletions.removedWithOwner.has(channel.type())
                    ? null
                    : deletions
                            .onlyTime()
                            .map(time -> new Sweep.SoftDelete(route, sources, time))
                            .orElse(null);
        }
        return channel.type().hasFlag()
                        && context.reader().read(route.from(), sources).stream().allMatch(StoredRow::live)
                ? new Sweep.Restore(route, sources)
                : null;
    }

    /** Whether nothing needs the rows by key. A few that are counted do, so that their parents can follow by difference. */
    private boolean isLastLevel(Work work, Sweep sweep) {
        SyncGraph graph = context.graph();
        EntityType type = work.channel.type();
        RowSweeper sweeper = context.access().sweeper();
        boolean judgedOnReturn = sweep instanceof Sweep.Restore
                && (graph.channelsOf(type).stream()
                                .anyMatch(other -> other instanceof PropertyChannel && other.followsLinks())
                        || !sweeper.loaded(type).isEmpty());
        return !judgedOnReturn
                && graph.deleteEdgesFrom(type).isEmpty()
                && !graph.hasIndirectReaders(type)
                && graph.storage().linksStoredIn(type).stream().noneMatch(graph::followsLinks)
                && new UnseenSweeps(context).canSweep(work, List.of())
                && (!context.fastPaths().uses(FastPath.DELTAS)
                        || graph.differencesFrom(type).keySet().stream()
                                .allMatch(sweep.route().reverse()::equals)
                        || sweeper.exceeds(sweep, context.fastPaths().mostDeltaRows()));
    }

    /** What counts the rows is found by a join, so their keys are never held. */
    private void sweepUnseen(Work work, Sweep sweep) {
        if (new UnseenSweeps(context).run(work, List.of(sweep), loaded -> new DeleteStep(context, deletions)
                .run((DeleteChannel) work.channel, loaded))) {
            Map<Route, Set<Key>> reached = new HashMap<>();
            for (ChannelInput input : context.graph().inputsFrom(work.channel.type())) {
                if (input.channel().followsLinks()) {
                    context.agenda().judge(input, reached.computeIfAbsent(input.route(), next -> context.reader()
                            .reachThrough(sweep.route(), sweep.sources(), next)));
                }
            }
        }
    }

    /** Takes all the levels that a hierarchy reads ahead, and returns whether it did. */
    private boolean descend(Work work, Sweep sweep, Cause cause) {
        Hierarchy hierarchy = new Hierarchy(context, sweep.route(), List.of());
        if (hierarchy.isWorthReadingAhead(sweep.sources(), work.trail())) {
            hierarchy.readAhead(sweep, null);
        }
        if (!hierarchy.knowsBelow(sweep.sources())) {
            return false;
        }
        Map<Key, StoredRow> taken = new TreeMap<>();
        Collection<Key> level = sweep.sources();
        int levels = 0;
        while (!level.isEmpty() && hierarchy.knowsBelow(level)) {
            List<StoredRow> rows = changedBy(
                    sweep,
                    hierarchy.below(level).stream()
                            .map(link -> hierarchy.row(link.to()))
                            .toList());
            level = rows.stream()
                    .filter(row -> taken.put(row.key(), row) == null)
                    .map(StoredRow::key)
                    .toList();
            levels += level.isEmpty() ? 0 : 1;
        }
        context.agenda().descend(sweep.route(), levels - 1);
        effects.sweep(sweep, List.copyOf(taken.values()), false, cause);
        context.agenda().narrow(work.channel, Set.copyOf(level));
        return true;
    }

    private static List<StoredRow> changedBy(Sweep sweep, List<StoredRow> rows) {
        return StoredRows.where(
                rows, row -> sweep instanceof Sweep.Restore ? !row.live() && row.flagged() : row.live());
    }
}

package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.UnseenSweeps;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeyList;
import io.github.deepsync.internal.settings.FastPath;
import java.util.List;
import java.util.OptionalLong;

/** Has the database hold the vote or do the sum for a last level of rows with many sources, which are locked but not read. */
final class RecomputeStep {

    private final Context context;

    RecomputeStep(Context context) {
        this.context = context;
    }

    /** Does the works of one step, if they are of that kind. */
    boolean tryToRun(List<Work> works) {
        Work work = works.get(0);
        PropertyChannel channel = (PropertyChannel) work.channel;
        if (!context.fastPaths().uses(FastPath.RECOMPUTE_IN_SQL)
                || works.size() > 1
                || channel.hasSoleSource()
                || (channel instanceof RollupChannel rollup
                        && context.contributions().mayFollow(rollup))
                || !new UnseenSweeps(context).isOnlyWrite(work)
                || !context.counts().allowsUnseenRows()
                || context.agenda().isFollowed(channel.property())
                || context.written().hasPins(channel.property())
                || !context.access().sweeper().canRecompute(channel)) {
            return false;
        }
        Route route = channel.routes().get(0);
        if (route.reverse().endsAtKeyHolder()
                && work.lead().get(route).size() > context.fastPaths().mostDeltaRows()) {
            return false;
        }
        List<Key> sources = KeyList.sorted(work.lead().get(route));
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
}

package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.Schedule;
import io.github.deepsync.internal.graph.Stage;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.Change;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;

/** Runs the steps of one cascade that settle values of every kind, and touches. */
public final class ValueDispatcher {
    private final CascadeContext context;
    private final TouchStep touches;

    public ValueDispatcher(CascadeContext context) {
        this.context = context;
        this.touches = new TouchStep(context);
    }

    /** A channel, and those of its type that can be settled in the same step because nothing that they depend on is due. */
    public List<Channel> readyWith(Channel first) {
        Schedule schedule = context.graph().schedule();
        Set<Channel> due = context.agenda().channels();
        if (DraftsBelow.isFor(first, context)) {
            return Lists.filter(
                    due,
                    channel -> DraftsBelow.isFor(channel, context)
                            && channel.routes().equals(first.routes())
                            && !Lists.any(due, other -> !other.equals(channel) && schedule.leads(other, channel)));
        }
        List<Route> tree = TreeStep.routesDown(first, schedule);
        if (!tree.isEmpty()) {
            return due.stream()
                    .filter(channel -> Lists.any(TreeStep.routesDown(channel, schedule), tree.get(0)::isAlong)
                            && !Lists.any(
                                    due, other -> schedule.leads(other, channel) && !schedule.leads(channel, other)))
                    .flatMap(channel -> schedule.stageOf(channel).channels().stream())
                    .distinct()
                    .toList();
        }
        if (!(first instanceof PropertyChannel) || schedule.stageOf(first).cycle()) {
            return List.of(first);
        }
        return Lists.filter(
                due,
                channel -> channel instanceof PropertyChannel
                        && channel.type().equals(first.type())
                        && !Lists.any(due, other -> schedule.leads(other, channel)));
    }

    /** Does the work that is due on channels that are ready together. */
    public void run(List<Channel> channels) {
        Channel first = channels.get(0);
        Stage stage = context.graph().schedule().stageOf(first);
        if (DraftsBelow.isFor(first, context)) {
            new HierarchyStep(context, channels).run();
            return;
        } else if (!TreeStep.routesDown(first, context.graph().schedule()).isEmpty()) {
            new TreeStep(context, channels).run();
            return;
        } else if (stage.cycle() && first instanceof PropertyChannel) {
            new CycleStep(context, stage.channels()).run();
            return;
        }
        List<Work> works = context.agenda().take(channels);
        if (first instanceof TouchChannel touch) {
            works.forEach(work -> touches.run(touch, work));
        } else if (!new ValueSweep(context).tryToRun(works)
                && !new ComputedSweep(context).tryToRun(works)
                && !tryToRecompute(works)) {
            new PropertyStep(context).run(works);
        }
    }

    /** Has the database hold the vote or do the sum for rows with many sources, which are locked but not read. */
    private boolean tryToRecompute(List<Work> works) {
        Work work = works.get(0);
        Change change = new Change.Compute((PropertyChannel) work.channel);
        if (works.size() > 1
                || !work.channel.hasManySources()
                || !context.planner().writesUnread(work, change)) {
            return false;
        }
        OptionalLong locked = context.access().locker().lockUnread(work.reached());
        // Only the lock has shown whose schema this is.
        if (locked.isEmpty()
                || !context.access().writer().canWriteUnread(work.reached().route(), change)) {
            return false;
        }
        if (locked.getAsLong() > 0) {
            context.writes().writeUnread(work.reached(), change);
        }
        if (work.channel instanceof RollupChannel rollup) {
            context.baselines().close(rollup);
        }
        return true;
    }
}

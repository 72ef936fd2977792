package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Agenda;
import io.github.deepsync.internal.engine.agenda.Trail;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import java.util.List;
import java.util.Set;

/**
 * Passes values down a hierarchy, in which each row has one source of its own type. Drafts take far more room than keys. So where no
 * row can change twice, the wide levels are written one by one like those of any other type, and only the narrow ones have drafts.
 */
record HierarchyStep(CascadeContext context, List<Channel> channels) {
    void run() {
        Agenda agenda = context.agenda();
        if (!Lists.all(channels, channel -> Lists.all(agenda.peek(channel), this::reachesRowsOnce))) {
            new CycleStep(context, channels).run();
            return;
        }
        for (List<Work> due = due(); !due.isEmpty(); due = due()) {
            context.heap().step(isWide(due) ? this::sweepLevel : this::draftLevels);
        }
    }

    /**
     * A value stops at a row that the application has edited. One that starts from a single row can only meet itself, round a ring,
     * and has changed on the way only if the rows have an input of their own.
     */
    private boolean reachesRowsOnce(Work work) {
        ValueChannel channel = (ValueChannel) work.channel;
        Route route = channel.routes().get(0);
        Set<Key> changed = work.changed.get(route);
        int others = work.targets.get(route).size()
                + work.deletedOrRestored.get(route).size();
        return channel.source(route).equals(channel.property())
                && ((others == 0 && Lists.all(changed, key -> context.written().isPinned(channel.property(), key)))
                        || (work.deletedOrRestored.isEmpty()
                                && changed.size() + others == 1
                                && (changed.isEmpty() || channel.ownInput() == null)));
    }

    private void draftLevels() {
        CycleStep step = new CycleStep(context, channels);
        step.run(round -> isWide(round) || step.size() > context.fastPaths().readAheadRows());
    }

    private void sweepLevel() {
        Agenda agenda = context.agenda();
        Trail above = agenda.trail();
        List<Work> works = agenda.take(channels);
        if (!new ValueSweep(context).tryToRun(works)) {
            new PropertyStep(context).run(works);
        }
        if (due().isEmpty()) {
            agenda.backTo(above);
        }
    }

    private boolean isWide(List<Work> works) {
        return Lists.any(
                works,
                work -> work.sourcesAlong(work.channel.routes().get(0)).size()
                        > context.fastPaths().manyRows());
    }

    private List<Work> due() {
        return channels.stream()
                .flatMap(channel -> context.agenda().peek(channel).stream())
                .toList();
    }
}

package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.StoredRow;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Settles the synced values, roll-ups and computed values of one type whose sources are final. It locks the rows once, and then judges and
 * writes them a batch at a time, each row once.
 */
final class PropertyStep {
    private final CascadeContext context;
    private final DeltaJudge deltas;

    PropertyStep(CascadeContext context) {
        this.context = context;
        this.deltas = new DeltaJudge(context);
    }

    void run(List<Work> works) {
        run(works, deltas.lockParent(works).orElseGet(() -> Targets.lock(context.access(), works, Set.of())));
    }

    void run(List<Work> works, List<Targets> targets) {
        List<Part> parts = Lists.indexed(works, (work, i) -> new Part(work, targets.get(i)));

        int rows = targets.get(0).rows().size();
        for (int from = 0; from < rows; from += context.settings().batchSize()) {
            int first = from;
            int end = (int) Math.min(rows, (long) from + context.settings().batchSize());
            context.heap().step(() -> settle(parts, first, end));
        }
        for (Part part : parts) {
            if (part.channel() instanceof RollupChannel rollup) {
                context.baselines().close(rollup);
            }
        }
    }

    private void settle(List<Part> parts, int from, int to) {
        List<JudgedRows> judged = new ArrayList<>();
        RollupJudge recount = new RollupJudge(context.reader());
        for (Part part : parts) {
            List<StoredRow> open = Lists.filter(
                    part.targets().rows().subList(from, to),
                    row -> row.live()
                            && part.targets().concerns(row.key())
                            && !context.written().isPinned(part.channel().property(), row.key()));
            Map<Key, Verdict> verdicts;
            if (part.channel() instanceof RollupChannel rollup) {
                verdicts = deltas.judge(rollup, open);
                recount.add(rollup, StoredRow.keys(open), verdicts);
            } else {
                verdicts = Judge.of(part.channel(), context.reader(), part.work()::sourcesAlong)
                        .judge(StoredRow.keys(open), part.targets()::reachedBy);
            }
            judged.add(new JudgedRows(part.channel(), open, verdicts));
        }
        recount.run();
        new ValueEffects(context).apply(judged, input -> true);
    }

    private record Part(Work work, Targets targets) {
        PropertyChannel channel() {
            return (PropertyChannel) work.channel;
        }
    }
}

package io.github.deepsync.internal.engine.values;

import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Targets;
import io.github.deepsync.internal.engine.work.Work;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.rows.StoredRow;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Settles a synced value or a roll-up whose sources are final: lock, judge and write, a batch at a time. */
final class PropertyStep {

    private final Context context;

    PropertyStep(Context context) {
        this.context = context;
    }

    void run(PropertyChannel channel, Work work) {
        Property property = channel.property();
        Targets targets = Targets.lock(context.access(), work);
        Judge judge = commonVerdict(channel, work, targets).orElseGet(() -> Judge.of(channel, context.reader()));
        for (List<StoredRow> batch : context.batches(targets.rows())) {
            List<StoredRow> open = batch.stream()
                    .filter(row -> row.live() && !context.written().isPinned(property, row.key()))
                    .toList();
            Map<Key, Verdict> verdicts = judge.judge(StoredRow.keys(open), targets::reachedBy);
            new ValueEffects(context).applyVerdicts(channel, open, verdicts, input -> true);
        }
    }

    /** Many rows with one source each, where all the sources hold the same value, need no vote batch by batch. */
    private Optional<Judge> commonVerdict(PropertyChannel channel, Work work, Targets targets) {
        if (targets.rows().size() > context.settings().batchSize()
                && channel instanceof ValueChannel value
                && value.hasSoleSource()
                && work.hasOneLead()
                && !work.changed.isEmpty()) {
            Route route = value.routes().get(0);
            return new ValueJudge(value, context.reader())
                    .ifAllAgree(context.reader().read(route.from(), work.changed.get(route), value.source(route)));
        }
        return Optional.empty();
    }
}

package io.github.deepsync.internal.engine;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import java.util.List;
import java.util.Map;

/** Settles a synced value or a roll-up whose sources are final: lock, judge and write, a batch at a time. */
final class PropertyStep {

    private final Context context;

    PropertyStep(Context context) {
        this.context = context;
    }

    void run(PropertyChannel channel, Work work) {
        Property property = channel.property();
        Judge judge = Judge.of(channel, context.reader());
        Targets targets = Targets.lock(context.store(), work);
        for (List<Row> batch : context.batches(targets.rows())) {
            List<Row> open = batch.stream()
                    .filter(row -> row.live() && !context.ledger().isPinned(property, row.key()))
                    .toList();
            Map<Key, Verdict> verdicts = judge.judge(Row.keys(open), targets::reachedBy);
            context.effects().applyVerdicts(channel, open, verdicts, feed -> true);
        }
    }
}

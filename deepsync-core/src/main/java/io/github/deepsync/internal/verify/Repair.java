package io.github.deepsync.internal.verify;

import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.report.Report;
import io.github.deepsync.internal.report.SyncLog;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.RowAuditor;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Fixes roll-ups, computed and enforced values, sources before what they feed. The search takes no locks; each batch is then computed
 * anew under its locks like any cascade, so a row that live traffic has put right meanwhile is left alone.
 */
public record Repair(SyncGraph graph, Settings settings, Report report) {

    /** Gives each step a session with a transaction: the caller's, or a short one of its own. */
    public interface Transactions {
        <T> T run(Function<? super Steps, T> step);
    }

    /** What a repair does within one transaction. */
    public interface Steps {
        /** The next rows whose value is wrong. */
        RowAuditor.Page findDrift(PropertyChannel kept, @Nullable Key after);

        void recompute(PropertyChannel kept, List<Key> keys, Report report);
    }

    public void run(Transactions transactions) {
        for (Channel channel : graph.channels()) {
            if (channel instanceof PropertyChannel kept && kept.isKept()) {
                repair(kept, transactions);
            }
        }
    }

    private void repair(PropertyChannel kept, Transactions transactions) {
        SyncLog log = new SyncLog(settings);
        Consumer<List<Key>> recompute = batch -> transactions.run(steps -> {
            steps.recompute(kept, batch, report);
            return batch;
        });
        RowAuditor.Page.forEach(
                after -> transactions.run(steps -> steps.findDrift(kept, after)),
                keys -> Batches.of(keys, settings.batchSize()).forEach(recompute),
                (found, done) -> log.line(
                        (done ? "Repaired " : "Repairing ") + kept.property() + ": " + found + " wrong rows found"));
    }
}

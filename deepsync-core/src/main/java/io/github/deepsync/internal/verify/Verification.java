package io.github.deepsync.internal.verify;

import io.github.deepsync.internal.engine.deletes.SourceFates;
import io.github.deepsync.internal.engine.values.Judge;
import io.github.deepsync.internal.engine.values.Verdict;
import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.report.SyncLog;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowAuditor;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.StoredRow;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Compares stored rows with what their sources call for. The database picks suspects, and the cascade's judges decide. */
public final class Verification {

    private final SyncGraph graph;
    private final RowAccess access;
    private final Settings settings;
    private final SyncLog log;

    public Verification(SyncGraph graph, RowAccess access, Settings settings) {
        this.graph = graph;
        this.access = access;
        this.settings = settings;
        this.log = new SyncLog(settings);
    }

    public void run(Findings findings) {
        for (Channel channel : graph.channels()) {
            if (channel instanceof PropertyChannel kept && kept.isKept()) {
                String subject = graph.describe(kept.judgedAlong().get(0)) + " ("
                        + kept.property().path() + ")";
                scan(
                        subject,
                        after -> access.auditor().drifting(kept, after),
                        keys -> findings.drift(subject, kept, wrong(kept, keys, kept.routes())));
            } else if (channel instanceof ValueChannel value) {
                value.ballots().forEach(ballot -> ballot.routes().forEach(route -> {
                    String subject =
                            graph.describe(route) + " (" + value.property().path() + ")";
                    scan(
                            subject,
                            after -> access.auditor().differing(value, route, after),
                            keys -> findings.difference(
                                    subject,
                                    "differ from their sources",
                                    value.type(),
                                    wrong(value, keys, ballot.routes())));
                }));
            } else if (channel instanceof DeleteChannel delete) {
                delete.ballots().forEach(ballot -> ballot.routes().forEach(route -> {
                    String subject = graph.describe(route);
                    scan(
                            subject,
                            after -> access.auditor().withDeletedSource(route, after),
                            keys -> findings.difference(
                                    subject, "outlive their sources", delete.type(), withDeletedSource(ballot, keys)));
                }));
            }
        }
    }

    /** The live rows among these whose property is not what the sources along some routes call for. */
    public List<Key> wrong(PropertyChannel channel, List<Key> keys, List<Route> routes) {
        RowReader reader = access.reader();
        List<StoredRow> rows = reader.read(channel.property(), keys).stream()
                .filter(StoredRow::live)
                .toList();
        Map<Key, Verdict> verdicts =
                Judge.of(channel, reader).judge(StoredRow.keys(rows), (route, key) -> routes.contains(route));
        return rows.stream()
                .filter(row -> {
                    Verdict verdict = verdicts.get(row.key());
                    return verdict != null
                            && verdict.agreed()
                            && !reader.same(channel.property(), row.value(), verdict.value());
                })
                .map(StoredRow::key)
                .toList();
    }

    private List<Key> withDeletedSource(Ballot ballot, List<Key> keys) {
        SourceFates fates = new SourceFates(access.reader(), ballot.routes(), keys, SourceFates.Pending.NONE);
        return keys.stream()
                .filter(key -> fates.hasOnlyDeleted(ballot, key)
                        || fates.hasUnderAlways(SourceFates.Fate.DELETED, ballot, key))
                .toList();
    }

    private void scan(String subject, Function<@Nullable Key, RowAuditor.Page> search, Consumer<List<Key>> check) {
        RowAuditor.Page.forEach(
                search,
                keys -> Batches.of(keys, settings.batchSize()).forEach(check),
                (found, done) -> log.line(
                        (done ? "Verified " : "Verifying ") + subject + ": " + found + " rows looked at closely"));
    }
}

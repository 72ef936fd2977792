package io.github.deepsync.internal.runtime;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.SyncReport;
import io.github.deepsync.internal.capture.SessionState;
import io.github.deepsync.internal.engine.LockPlan;
import io.github.deepsync.internal.engine.deletes.DeleteOrigins;
import io.github.deepsync.internal.engine.work.Changes;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.mapping.Mapping;
import io.github.deepsync.internal.report.Report;
import io.github.deepsync.internal.report.Settings;
import io.github.deepsync.internal.report.SyncLog;
import io.github.deepsync.internal.rows.Batches;
import io.github.deepsync.internal.rows.RowAccess;
import io.github.deepsync.internal.rows.RowAuditor;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.verify.Findings;
import io.github.deepsync.internal.verify.Repair;
import io.github.deepsync.internal.verify.Verification;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The operations of the {@code DeepSync} bean, within one session and its transaction. */
public final class Operations implements Repair.Steps {

    private final SyncGraph graph;
    private final Schema schema;
    private final Settings settings;
    private final Runner runner;
    private final SessionState state;

    Operations(Mapping mapping, Settings settings, Runner runner, SessionState state) {
        this.graph = mapping.graph();
        this.schema = mapping.schema();
        this.settings = settings;
        this.runner = runner;
        this.state = state;
    }

    public SyncReport delete(Class<?> type, Object id) {
        Request request = request(type);
        for (EntityType each : request.types()) {
            if (each.deleteStyle() == DeleteStyle.OPAQUE) {
                throw new InvalidSyncRequestException(
                        each + " has @SQLDelete and no @SoftDeleteMarker, so DeepSync cannot delete"
                                + " it in its own style. Put @SoftDeleteMarker on the attribute that the statement sets.");
            }
        }
        return onRow(request, id, (origins, found, row) -> origins.delete(found, row));
    }

    public SyncReport restore(Class<?> type, Object id) {
        Request request = request(type);
        if (request.types().stream().noneMatch(EntityType::isSoftDeletable)) {
            throw new InvalidSyncRequestException(
                    type.getSimpleName() + " is not soft-deletable, so there is nothing to restore."
                            + " Give it a @SoftDeleteMarker or @SoftDelete.");
        }
        return onRow(request, id, (origins, found, row) -> origins.restore(found, row));
    }

    public SyncReport purge(Class<?> type, Object id) {
        return onRow(request(type), id, (origins, found, row) -> origins.purge(found, row));
    }

    public SyncReport sync(Class<?> type, Collection<?> ids) {
        Request request = request(type);
        List<Key> keys = ids.stream().map(request::keyOf).toList();
        runner.catchUp(state);
        Report report = new Report();
        sync(request.types(), keys, true, report);
        return report;
    }

    /** Rows are not pinned here: in a tree, every row would be, and nothing would follow its parent. */
    public SyncReport syncAll(Class<?> type) {
        Request request = request(type);
        runner.catchUp(state);
        Report report = new Report();
        SyncLog log = new SyncLog(settings);
        for (EntityType each : request.types()) {
            long done = 0;
            Key after = null;
            do {
                RowAuditor.Page page = runner.rowsOf(state).auditor().all(each, after);
                Batches.of(page.keys(), settings.batchSize())
                        .forEach(batch -> sync(List.of(each), batch, false, report));
                done += page.keys().size();
                after = page.next();
                log.line((after == null ? "Synced " : "Syncing ") + each + ": " + done + " rows done");
            } while (after != null);
        }
        return report;
    }

    /** Adds to the findings, and returns them. */
    public Findings verify(Findings findings) {
        new Verification(graph, runner.rowsForChecking(state), settings).run(findings);
        return findings;
    }

    @Override
    public RowAuditor.Page findDrift(RollupChannel rollup, @Nullable Key after) {
        runner.catchUp(state);
        RowAccess access = runner.rowsForChecking(state);
        Verification verification = new Verification(graph, access, settings);
        RowAuditor.Page suspects = access.auditor().drifting(rollup, after);
        List<Key> wrong = Batches.of(suspects.keys(), settings.batchSize()).stream()
                .flatMap(batch -> verification.wrong(rollup, batch, rollup.routes()).stream())
                .toList();
        return new RowAuditor.Page(wrong, suspects.next());
    }

    @Override
    public void recompute(RollupChannel rollup, List<Key> keys, Report report) {
        runner.operate(state, runner.rowsOf(state), report, cascade -> cascade.origins()
                .recompute(rollup, keys));
    }

    private void sync(List<EntityType> types, List<Key> keys, boolean pin, Report report) {
        RowAccess access = runner.rowsOf(state);
        Changes changes = new Changes();
        for (EntityType type : types) {
            List<Property> properties = schema.of(type).attributes().keySet().stream()
                    .map(path -> new Property(type, path))
                    .filter(graph::uses)
                    .toList();
            for (StoredRow row : access.locker().lock(type, keys, null)) {
                if (row.live()) {
                    changes.updated(type, row.key());
                    changes.relinkedUnseen(type, row.key());
                    if (row.flagged()) {
                        changes.markedDirectly(type, row.key());
                    }
                    properties.forEach(property -> declareChanged(changes, property, row.key(), pin));
                } else {
                    changes.softDeleted(type, row.key());
                }
            }
        }
        runner.operate(state, access, report, cascade -> cascade.origins().flushed(changes));
    }

    private void declareChanged(Changes changes, Property property, Key key, boolean pin) {
        if (graph.isRollup(property)) {
            changes.doubted(property, key);
        } else {
            changes.edited(property, key);
            if (pin) {
                changes.pinned(property, key);
            }
        }
    }

    private SyncReport onRow(Request request, Object id, RowOperation operation) {
        Key key = request.keyOf(id);
        runner.catchUp(state);
        RowAccess access = runner.rowsOf(state);
        for (EntityType type : request.types()) {
            LockPlan plan = new LockPlan(graph);
            plan.changes(type, key);
            plan.execute(access);
            for (StoredRow row : access.locker().lock(type, List.of(key), null)) {
                Report report = new Report();
                runner.operate(state, access, report, cascade -> {
                    if (runner.isSuspended()) {
                        cascade.confine();
                    }
                    operation.start(cascade.origins().deletes(), type, row);
                });
                return report;
            }
        }
        throw request.notFound(key);
    }

    private Request request(Class<?> type) {
        return new Request(schema, type, state.session());
    }

    private interface RowOperation {
        void start(DeleteOrigins origins, EntityType type, StoredRow row);
    }
}

package io.github.deepsync.internal.runtime;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.SyncReport;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.engine.LockPlan;
import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.engine.deletes.DeleteOrigins;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.hiding.View;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.mapping.Mapping;
import io.github.deepsync.internal.report.Report;
import io.github.deepsync.internal.report.SyncLog;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.ApplicationFilters;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowAuditor;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.verify.Findings;
import io.github.deepsync.internal.verify.Repair;
import io.github.deepsync.internal.verify.Verification;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.hibernate.Hibernate;
import org.jspecify.annotations.Nullable;

/** The operations of the {@code DeepSync} bean, within one session and its transaction. */
public final class Operations implements Repair.Steps {

    private final SyncGraph graph;
    private final Schema schema;
    private final Settings settings;
    private final CascadeRunner runner;
    private final SessionState state;

    Operations(Mapping mapping, Settings settings, CascadeRunner runner, SessionState state) {
        this.graph = mapping.graph();
        this.schema = mapping.schema();
        this.settings = settings;
        this.runner = runner;
        this.state = state;
    }

    public SyncReport delete(Class<?> type, Object id) {
        return onRow(deletable(type), id, DeleteOrigins::delete);
    }

    public SyncReport restore(Class<?> type, Object id) {
        return onRow(restorable(type), id, DeleteOrigins::restore);
    }

    public SyncReport purge(Class<?> type, Object id) {
        return onRow(request(type), id, DeleteOrigins::purge);
    }

    public SyncReport deleteAll(Class<?> type, Collection<?> ids) {
        return onRows(deletable(type), ids, DeleteOrigins::delete);
    }

    public SyncReport restoreAll(Class<?> type, Collection<?> ids) {
        return onRows(restorable(type), ids, DeleteOrigins::restore);
    }

    public SyncReport purgeAll(Class<?> type, Collection<?> ids) {
        return onRows(request(type), ids, DeleteOrigins::purge);
    }

    /** Deletes as a repository does, which sees no deleted row and so leaves the reason of its deletion alone. */
    public SyncReport deleteLive(Class<?> type, Collection<?> ids) {
        return onRows(
                deletable(type),
                ids,
                (origins, found, rows) -> origins.delete(
                        found, rows.stream().filter(StoredRow::live).toList()));
    }

    /** Deletes as {@code remove} does, and leaves what the session has not flushed as it is. */
    void remove(Class<?> type, List<Key> keys) {
        onStoredRows(
                deletable(type),
                keys,
                (origins, found, rows) ->
                        origins.remove(found, rows, Lists.map(schema.associationsFrom(found), Association::route)));
    }

    /** Restores the row of an entity and gives it the entity's values, if that row is deleted. Returns the managed entity then. */
    public <T> Optional<T> revive(T given) {
        Revival revival = new Revival(schema, state.session());
        Key key = Hibernate.isInitialized(given) ? revival.keyOf(Hibernate.unproxy(given)) : null;
        if (key == null) {
            return Optional.empty();
        }
        boolean[] wasDeleted = {false};
        onKeys(request(Hibernate.getClass(given)), List.of(key), (origins, type, rows) -> {
            wasDeleted[0] = !rows.get(0).live();
            if (wasDeleted[0]) {
                revival.noteDeleted(given, runner.rowsOf(state).reader());
                origins.restore(type, rows);
            }
        });
        return wasDeleted[0] ? Optional.of(revival.merge(given)) : Optional.empty();
    }

    public boolean hasFiltersEnabled() {
        return !ApplicationFilters.enabledIn(state.session()).isEmpty();
    }

    public <T extends @Nullable Object> T withDeleted(Supplier<T> work) {
        T result = View.ALL.during(state.session(), work);
        runner.sawDeleted(state);
        return result;
    }

    /** Runs a query for deleted entities. The collections that come along with them show live rows, as ever. */
    public <T> T listDeleted(Supplier<T> query) {
        return View.TRASH.during(state.session(), query);
    }

    void leaveInTrash(EntityType type, List<Key> keys, Report report) {
        report.addTrash(type, List.of(), keys, runner.rowsOf(state).reader());
    }

    /** The next rows of a type that were deleted before a time. */
    RowAuditor.Page findTrash(EntityType type, Instant before, @Nullable Key after) {
        runner.catchUp(state);
        return runner.rowsForChecking(state).auditor().deletedBefore(type, before, after);
    }

    /** Purges those of some rows that are still in the trash since before a time. Returns why it could not, if so. */
    Optional<String> purgeTrash(EntityType type, List<Key> keys, Instant before, Report report) {
        RowAccess access = runner.rowsOf(state);
        List<StoredRow> old = lock(access, type, keys).stream()
                .filter(row -> row.deletedAt() != null && row.deletedAt().isBefore(before))
                .toList();
        Optional<String> obstacle = runner.attempt(state, access, report, cascade -> {
            cascade.origins().deletes().spareSince(before);
            cascade.origins().deletes().purge(type, old);
            return cascade.obstacle();
        });
        if (obstacle.isEmpty()) {
            report.addTrash(type, StoredRow.keys(old), List.of(), access.reader());
        } else if (keys.size() == 1) {
            leaveInTrash(type, keys, report);
        }
        return obstacle;
    }

    private OperationRequest deletable(Class<?> type) {
        OperationRequest request = request(type);
        for (EntityType each : request.types()) {
            if (each.deleteStyle() == DeleteStyle.OPAQUE) {
                throw new InvalidSyncRequestException(
                        each + " has @SQLDelete and no @SoftDeleteMarker, so DeepSync cannot delete"
                                + " it in its own style. Put @SoftDeleteMarker on the attribute that the statement sets.");
            }
        }
        return request;
    }

    private OperationRequest restorable(Class<?> type) {
        OperationRequest request = request(type);
        if (request.types().stream().noneMatch(EntityType::isSoftDeletable)) {
            throw new InvalidSyncRequestException(
                    type.getSimpleName() + " is not soft-deletable, so there is nothing to restore."
                            + " Give it a @Deleted attribute, a @SoftDeleteMarker or @SoftDelete.");
        }
        return request;
    }

    public SyncReport sync(Class<?> type, Collection<?> ids) {
        OperationRequest request = request(type);
        List<Key> keys = request.keysOf(ids);
        followsUpOnBulkWrites(request);
        runner.catchUp(state);
        Report report = new Report();
        sync(request.types(), keys, true, report);
        return report;
    }

    /** Rows are not pinned here: in a tree, every row would be, and nothing would follow its parent. */
    public SyncReport syncAll(Class<?> type) {
        OperationRequest request = request(type);
        followsUpOnBulkWrites(request);
        runner.catchUp(state);
        Report report = new Report();
        SyncLog log = new SyncLog(settings);
        for (EntityType each : request.types()) {
            RowAuditor.Page.forEach(
                    after -> runner.rowsOf(state).auditor().all(each, after),
                    keys -> Batches.of(keys, settings.batchSize())
                            .forEach(batch -> sync(List.of(each), batch, false, report)),
                    (found, done) -> log.line((done ? "Synced " : "Syncing ") + each + ": " + found + " rows done"));
        }
        return report;
    }

    /** Adds to the findings, and returns them. */
    public Findings verify(Findings findings) {
        new Verification(graph, runner.rowsForChecking(state), settings).run(findings);
        return findings;
    }

    @Override
    public RowAuditor.Page findDrift(PropertyChannel kept, @Nullable Key after) {
        state.transaction().forgetUnseenWrites(type -> true);
        runner.catchUp(state);
        RowAccess access = runner.rowsForChecking(state);
        Verification verification = new Verification(graph, access, settings);
        RowAuditor.Page suspects = access.auditor().drifting(kept, after);
        List<Key> wrong = Batches.of(suspects.keys(), settings.batchSize()).stream()
                .flatMap(batch -> verification.wrong(kept, batch, kept.routes()).stream())
                .toList();
        return new RowAuditor.Page(wrong, suspects.next());
    }

    @Override
    public void recompute(PropertyChannel kept, List<Key> keys, Report report) {
        runner.operate(state, runner.rowsOf(state), report, cascade -> cascade.origins()
                .recompute(kept, keys));
    }

    private void sync(List<EntityType> types, List<Key> keys, boolean pin, Report report) {
        RowAccess access = runner.rowsOf(state);
        FlushChanges changes = new FlushChanges();
        for (EntityType type : types) {
            List<Property> properties = schema.of(type).attributes().keySet().stream()
                    .map(path -> new Property(type, path))
                    .filter(graph::uses)
                    .toList();
            for (StoredRow row : access.locker().lock(type, keys)) {
                if (row.live()) {
                    changes.updated.add(type, row.key());
                    changes.linksUnread.add(type, row.key());
                    if (row.flagged()) {
                        changes.markedDirectly.add(type, row.key());
                    }
                    properties.forEach(property -> declareChanged(changes, property, row.key(), pin));
                } else {
                    changes.softDeleted(type, row.key());
                }
            }
        }
        runner.operate(state, access, report, cascade -> cascade.origins().flushed(changes));
    }

    private void declareChanged(FlushChanges changes, Property property, Key key, boolean pin) {
        if (graph.keeperOf(property).isPresent()) {
            changes.doubted.add(property, key);
        } else {
            changes.edited.add(property, key);
            if (pin) {
                changes.pinned.add(property, key);
            }
        }
    }

    /** Syncing a parent computes its roll-ups anew, so it also answers for a write to the children. */
    private void followsUpOnBulkWrites(OperationRequest request) {
        state.transaction().forgetUnseenWrites(written -> request.types().stream()
                .anyMatch(synced -> synced.equals(written) || graph.schedule().leads(written, synced)));
    }

    private SyncReport onRow(OperationRequest request, Object id, RowOperation operation) {
        Key key = request.keyOf(id);
        return onKeys(request, List.of(key), operation).orElseThrow(() -> request.notFound(key));
    }

    private SyncReport onRows(OperationRequest request, Collection<?> ids, RowOperation operation) {
        return onKeys(request, request.keysOf(ids), operation).orElseGet(Report::new);
    }

    /** Empty if none of the rows exists. */
    private Optional<SyncReport> onKeys(OperationRequest request, List<Key> keys, RowOperation operation) {
        runner.catchUp(state);
        return onStoredRows(request, keys, operation);
    }

    private Optional<SyncReport> onStoredRows(OperationRequest request, List<Key> keys, RowOperation operation) {
        RowAccess access = runner.rowsOf(state);
        Map<EntityType, List<StoredRow>> found = new LinkedHashMap<>();
        Set<Key> missing = new HashSet<>(keys);
        for (EntityType type : request.types()) {
            for (StoredRow row : lock(access, type, missing)) {
                missing.remove(row.key());
                found.computeIfAbsent(type, unused -> new ArrayList<>()).add(row);
            }
        }
        if (found.isEmpty()) {
            return Optional.empty();
        }
        Report report = new Report();
        runner.operate(state, access, report, cascade -> {
            if (runner.isSuspended()) {
                cascade.confine();
            }
            found.forEach((type, rows) -> operation.start(cascade.origins().deletes(), type, rows));
        });
        return Optional.of(report);
    }

    private List<StoredRow> lock(RowAccess access, EntityType type, Collection<Key> keys) {
        LockPlan plan = new LockPlan(graph, settings);
        keys.forEach(key -> plan.changes(type, key));
        plan.execute(access);
        return access.locker().lock(type, keys);
    }

    private OperationRequest request(Class<?> type) {
        return new OperationRequest(schema, type, state.session());
    }

    private interface RowOperation {
        void start(DeleteOrigins origins, EntityType type, List<StoredRow> rows);
    }
}

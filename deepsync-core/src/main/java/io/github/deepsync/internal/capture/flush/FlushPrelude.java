package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.capture.state.Backlog;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.FlushState;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.engine.LockPlan;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.TypedKey;
import io.github.deepsync.internal.store.ValueWatch;
import org.hibernate.collection.spi.PersistentCollection;

/** Takes the locks and makes the reads that {@link PreFlushInspector} has planned, just before Hibernate's first statement. */
public final class FlushPrelude {
    private final SyncGraph graph;
    private final CascadeTrigger trigger;
    private final LinkedRows linked;
    private final LinkReads linkReads;

    public FlushPrelude(SyncGraph graph, Schema schema, CascadeTrigger trigger) {
        this.graph = graph;
        this.trigger = trigger;
        this.linked = new LinkedRows(graph, schema);
        this.linkReads = new LinkReads(schema, trigger);
    }

    /** Keeps the rows that an identity insert refers to from being destroyed, until the flush locks them. */
    void keep(SessionState state, GroupedKeys<Route> referred) {
        linked.keep(state.session, referred, () -> trigger.rowsOf(state).locker());
    }

    /** Takes the locks and reads the links, if there is anything new to do. */
    void beforeWriting(SessionState state) {
        FlushState flush = state.flush;
        Backlog backlog = state.backlog();
        LockPlan planned = flush == null ? null : flush.locks;
        if (planned == null && backlog.unlockedEnds.isEmpty()) {
            return;
        }
        LockPlan plan = planned == null ? new LockPlan(graph, trigger.settings()) : planned;
        backlog.unlockedEnds.drain((route, keys) -> keys.forEach(key -> plan.gains(route, key)));
        if (flush != null) {
            flush.locks = null;
        }
        if (plan.mayLock()) {
            RowAccess access = trigger.rowsOf(state);
            boolean locked = plan.execute(access);
            plan.forEachGainedEnd((route, key, row) -> linked.check(state.session, route, key, row));
            if (flush != null) {
                backlog.links.locked(plan.lockedParents());
                readBefore(flush, backlog, plan, access.reader());
                linkReads.beforeWriting(state, access.reader());
                readShares(state, flush, locked, access);
            }
        }
    }

    /** To be called just before Hibernate writes the changes to a collection. */
    void beforeUpdating(SessionState state, PersistentCollection<?> collection) {
        linkReads.beforeUpdating(state, collection);
    }

    private static void readBefore(FlushState flush, Backlog backlog, LockPlan plan, RowReader reader) {
        flush.unreadLinks.drain((route, keys) ->
                backlog.links.readBefore(route, keys, fresh -> plan.linksOf(route, fresh, reader), backlog.changes));

        flush.unreadRows.drain((watched, keys) -> {
            watched.storedLinks()
                    .forEach(relationship -> backlog.links.watchRows(relationship, watched.type(), keys, reader));
            watched.indirectSources().forEach(source -> flush.values.add(new ValueWatch(reader, source, keys)));
        });
        flush.doubtfulMarkers.drain((type, keys) ->
                reader.read(type, keys).forEach(row -> flush.wasLive.put(new TypedKey(type, row.key()), row.live())));
        flush.collectionOwners.drain((type, keys) -> keys.forEach(key -> backlog.changes.updated.add(type, key)));
    }

    /** A cascade that is under way may count what is written now, and the next one must not add it again. */
    private void readShares(SessionState state, FlushState flush, boolean locked, RowAccess access) {
        if (!state.isCascading()) {
            flush.unreadShares.drain(
                    (watched, keys) -> watched.deltaRollups().forEach((route, rollups) -> state.backlog()
                            .changes
                            .baselines
                            .readBefore(route, rollups, keys, locked, access, trigger.settings())));
        }
    }
}

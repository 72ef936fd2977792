package io.github.deepsync.internal.capture.bulk;

import io.github.deepsync.internal.bridge.BulkQuery;
import io.github.deepsync.internal.engine.LockPlan;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.schema.Identifier;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.RowAccess;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/**
 * Finds and locks the rows of a bulk update or delete, in the order that a flush would. The statement then goes by their keys, so
 * that it cannot meet a row which another transaction has made match since.
 *
 * @param entities the types that it may match
 */
record MatchedRows(BulkQuery query, List<MappedEntity> entities, SyncGraph graph, Settings settings, RowAccess access) {

    /** Returns them in key order. */
    List<Key> lock() {
        List<Key> found = match(false);
        for (List<Key> batch : Batches.of(found, settings.batchSize())) {
            access.heap().step(() -> lock(batch));
        }
        if (access.reader().isAheadOfPlainReads()) {
            // The statement itself would have seen the newest rows, and not the snapshot.
            return match(true);
        }
        // A row may have changed while its lock was awaited.
        List<Key> still = new KeyList();
        for (Key key : found.isEmpty() ? found : match(false)) {
            if (Collections.binarySearch(found, key) >= 0) {
                still.add(key);
            }
        }
        return still;
    }

    private void lock(List<Key> keys) {
        LockPlan plan = new LockPlan(graph, settings);
        for (MappedEntity entity : entities) {
            keys.forEach(key -> plan.changes(entity.type(), key));
        }
        if (!plan.execute(access)) {
            entities.forEach(entity -> access.locker().lock(entity.type(), keys));
        }
    }

    private List<Key> match(boolean locking) {
        Identifier identifier = entities.get(0).id();
        // A join finds a row once for each match.
        Collection<Key> keys = query.hasJoins() ? new KeySet() : new KeyList();
        access.heap()
                .step(() -> query.forEachMatch(locking, id -> {
                    Key key = Objects.requireNonNull(identifier.asGiven(id, query.session()));
                    access.heap().hold(3L * Footprint.inList(key) + 2 * Footprint.unpacked(key));
                    keys.add(key);
                }));
        return KeyList.sorted(keys);
    }
}

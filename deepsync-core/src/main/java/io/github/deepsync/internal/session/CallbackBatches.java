package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.rows.Batches;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.sql.Mutations;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/**
 * Lets JPA callbacks and Envers see the rows of a cascade. The rows are still written by the set; their entities are
 * only loaded, a batch at a time, to be shown around.
 *
 * <p>An update is shown once, when the cascade has settled. A delete is shown at once, while the row can be loaded.
 */
final class CallbackBatches {

    private static final int LARGEST_BATCH = 1000;

    private final Schema schema;
    private final EventSource session;
    private final RowReader reader;
    private final LoadedEntities loaded;
    private final CallbackWitness witness;
    private final CallbackInvoker invoker;
    private final int batchSize;
    private final TransactionResources transaction;
    private PendingUpdates pending;

    /** The batches that are still in the session, the last first. A callback may have passed their entities on. */
    private final Deque<LoadedBatch> retained = new ArrayDeque<>();

    private long loadedRows;

    CallbackBatches(
            Schema schema,
            EventSource session,
            RowReader reader,
            Mutations mutations,
            LoadedEntities loaded,
            CallbackWitness witness,
            TransactionResources transaction,
            int batchSize) {
        this.transaction = transaction;
        this.pending = new PendingUpdates(session);
        this.schema = schema;
        this.session = session;
        this.reader = reader;
        this.loaded = loaded;
        this.witness = witness;
        this.invoker = new CallbackInvoker(session, mutations, witness);
        this.batchSize = Math.min(batchSize, LARGEST_BATCH);
    }

    void updateLater(MappedEntity entity, Key key, @Nullable Attribute attribute, @Nullable Object before) {
        if (entity.lifecycle().observesUpdates()) {
            pending.add(entity.type(), key, attribute, before);
        }
    }

    void restoreLater(MappedEntity entity, List<StoredRow> rows) {
        if (!entity.lifecycle().observesUpdates()) {
            return;
        }
        Marker marker = entity.requireMarker();
        Map<Instant, Object> marks = new HashMap<>();
        for (StoredRow row : rows) {
            Instant time = Objects.requireNonNullElse(row.deletedAt(), Instant.EPOCH);
            updateLater(entity, row.key(), marker.attribute(), marks.computeIfAbsent(time, marker::deletedValue));
            if (row.flagged()) {
                updateLater(entity, row.key(), entity.flag(), true);
            }
        }
    }

    /** Runs a write, in batches if its rows are observed, and shows it as an update. */
    void updateNow(MappedEntity entity, Collection<Key> keys, Consumer<List<Key>> write) {
        visit(entity, keys, entity.lifecycle().observesUpdates(), write, (entities, writeBatch) -> {
            Map<Key, @Nullable Object[]> before = new HashMap<>();
            entities.forEach((key, instance) -> before.put(key, invoker.snapshot(entity, instance)));
            writeBatch.run();
            invoker.updated(entity, entities, (key, state) -> before.getOrDefault(key, state));
        });
    }

    /** Runs a write, in batches if its rows are observed, and shows it as a removal. */
    void remove(MappedEntity entity, Collection<Key> keys, Consumer<List<Key>> write) {
        visit(
                entity,
                keys,
                entity.lifecycle().observesRemovals(),
                write,
                (entities, writeBatch) -> invoker.removed(entity, entities, writeBatch));
    }

    void finish() {
        PendingUpdates updates = pending;
        pending = new PendingUpdates(session);
        transaction.whileShowing(
                updates,
                () -> updates.forEachBatch(batchSize, (type, keys) -> {
                    MappedEntity entity = schema.of(type);
                    if (entity.keepsDerivedValues()) {
                        loaded.refresh(entity, keys);
                    }
                    visit(
                            entity,
                            keys,
                            true,
                            batch -> {},
                            (entities, nothing) -> invoker.updated(
                                    entity, entities, (key, state) -> updates.stateBefore(type, key, state)));
                }));
    }

    private void visit(
            MappedEntity entity,
            Collection<Key> keys,
            boolean observed,
            Consumer<List<Key>> write,
            BiConsumer<Map<Key, Object>, Runnable> show) {
        for (List<Key> batch : Batches.of(keys, observed ? batchSize : Integer.MAX_VALUE)) {
            if (!observed) {
                write.accept(batch);
                continue;
            }
            LoadedBatch visit = new LoadedBatch(schema, session, reader, entity, batch);
            loaded.reindex();
            witness.callbacksRan();
            show.accept(visit.entities(), () -> write.accept(batch));
            loadedRows += batch.size();
            retained.push(visit);
            if (loadedRows > batchSize) {
                retained.forEach(LoadedBatch::release);
                retained.clear();
            } else if (entity.hidden() && visit.entities().values().stream().anyMatch(entity::isMarked)) {
                // The application would find what it takes to be hidden.
                retained.pop().release();
            }
            loaded.reindex();
        }
    }
}

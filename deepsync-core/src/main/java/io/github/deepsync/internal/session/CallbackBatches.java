package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.HeapBudget;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.LoadedBatch;
import io.github.deepsync.internal.session.entities.LoadedEntities;
import io.github.deepsync.internal.session.search.SearchIndex;
import io.github.deepsync.internal.sql.writes.Mutations;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.RowSet;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/**
 * Lets JPA callbacks, Envers and Hibernate Search see the rows of a cascade. The rows are still written by the set; their entities are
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
    private final SearchIndex search;
    private final HeapBudget heap;
    private final int batchSize;
    private final TransactionResources transaction;
    private PendingUpdates pending;

    /** The batches that are still in the session, the last first. A callback may have passed their entities on. */
    private final Deque<LoadedBatch> retained = new ArrayDeque<>();

    private long loadedRows;

    /** Whether Search has heard of some of those batches. It reads their associations, so it must wait until all rows are written. */
    private boolean awaitsIndexing;

    private boolean settled;

    /** The indexed types whose rows have been deleted or restored. */
    private final Set<EntityType> changedLiveness = new HashSet<>();

    CallbackBatches(
            Schema schema,
            EventSource session,
            RowReader reader,
            Mutations mutations,
            LoadedEntities loaded,
            CallbackWitness witness,
            SearchIndex search,
            TransactionResources transaction,
            HeapBudget heap,
            int batchSize) {
        this.heap = heap;
        this.transaction = transaction;
        this.pending = new PendingUpdates(session, heap);
        this.schema = schema;
        this.session = session;
        this.reader = reader;
        this.loaded = loaded;
        this.witness = witness;
        this.invoker = new CallbackInvoker(session, mutations, witness, search);
        this.search = search;
        this.batchSize = Math.min(batchSize, LARGEST_BATCH);
    }

    /** Whether anything must see the entities of an update. */
    boolean observe(MappedEntity entity, RowUpdate update) {
        return switch (update.callbacks()) {
            case NONE -> false;
            case INDEX_AFTER_CASCADE -> search.follows(entity);
            case UPDATE_AFTER_CASCADE, UPDATE_AT_ONCE -> entity.lifecycle().observesUpdates() || search.follows(entity);
            case REMOVE_AT_ONCE -> entity.lifecycle().observesRemovals() || search.follows(entity);
        };
    }

    /** Runs a write whose entities are observed, in batches if they are to be shown at once. */
    void around(MappedEntity entity, RowSet.Keys rows, RowUpdate update, Consumer<List<Key>> write) {
        switch (update.callbacks()) {
            case NONE -> write.accept(rows.keys());
            case INDEX_AFTER_CASCADE, UPDATE_AFTER_CASCADE -> {
                write.accept(rows.keys());
                boolean edit = update.callbacks() == RowUpdate.Callbacks.UPDATE_AFTER_CASCADE;
                rows.before().forEach(row -> update.formerValues()
                        .of(row, (attribute, value) -> pending.add(entity.type(), row.key(), attribute, value, edit)));
            }
            case UPDATE_AT_ONCE ->
                visit(entity, rows.keys(), (batch, entities) -> {
                    Map<Key, @Nullable Object[]> before = new HashMap<>();
                    entities.forEach((key, instance) -> before.put(key, invoker.snapshot(entity, instance)));
                    write.accept(batch);
                    invoker.updated(entity, entities, (key, state) -> before.getOrDefault(key, state));
                });
            case REMOVE_AT_ONCE ->
                visit(
                        entity,
                        rows.keys(),
                        (batch, entities) -> invoker.removed(entity, entities, () -> write.accept(batch)));
        }
    }

    void livenessChanges(MappedEntity entity) {
        if (search.follows(entity)) {
            changedLiveness.add(entity.type());
        }
    }

    void finish() {
        settled = true;
        noteStaleDocuments();
        PendingUpdates updates = pending;
        pending = new PendingUpdates(session, heap);
        transaction.whileShowing(
                updates,
                () -> updates.forEachBatch(batchSize, (type, keys) -> {
                    MappedEntity entity = schema.of(type);
                    if (entity.keepsDerivedValues()) {
                        loaded.refresh(entity, keys);
                    }
                    visit(entity, keys, (batch, entities) -> show(entity, entities, updates));
                }));
        releaseIfMany();
    }

    private void show(MappedEntity entity, Map<Key, Object> entities, PendingUpdates updates) {
        BiFunction<Key, @Nullable Object[], @Nullable Object[]> before =
                (key, state) -> updates.stateBefore(entity.type(), key, state);
        Map<Key, Object> edited = new LinkedHashMap<>();
        entities.forEach((key, instance) -> {
            if (updates.isEdited(entity.type(), key)) {
                edited.put(key, instance);
            } else {
                invoker.indexed(entity, instance, before.apply(key, invoker.snapshot(entity, instance)));
            }
        });
        invoker.updated(entity, edited, before);
    }

    private void visit(MappedEntity entity, List<Key> keys, BiConsumer<List<Key>, Map<Key, Object>> show) {
        for (List<Key> batch : Batches.of(keys, batchSize)) {
            LoadedBatch visit = new LoadedBatch(schema, session, reader, entity, batch);
            loaded.reindex();
            witness.callbacksRan();
            show.accept(batch, visit.entities());
            loadedRows += batch.size();
            retained.push(visit);
            awaitsIndexing |= search.follows(entity);
            if (!releaseIfMany()
                    && entity.hidden()
                    && visit.entities().values().stream().anyMatch(entity::isMarked)) {
                // The application would find what it takes to be hidden.
                noteStaleDocuments();
                retained.pop().release();
            }
            loaded.reindex();
        }
    }

    private void noteStaleDocuments() {
        if (!changedLiveness.isEmpty()) {
            transaction.staleDocuments().note(session, schema, search, changedLiveness::contains);
        }
    }

    /** Returns whether the batches were released. */
    private boolean releaseIfMany() {
        if (loadedRows <= batchSize || (awaitsIndexing && !settled)) {
            return false;
        }
        if (awaitsIndexing) {
            search.buildDocuments(session);
            awaitsIndexing = false;
        }
        retained.forEach(LoadedBatch::release);
        retained.clear();
        return true;
    }
}

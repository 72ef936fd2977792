package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.EntityType;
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
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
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

    /** One change that is yet to be shown. The attribute is null if no attribute shows it. */
    private record Pending(
            Key key,
            @Nullable Attribute attribute,
            @Nullable Object before) {}

    private final Schema schema;
    private final EventSource session;
    private final RowReader reader;
    private final LoadedEntities loaded;
    private final CallbackWitness witness;
    private final CallbackInvoker invoker;
    private final int batchSize;
    private final Map<EntityType, List<Pending>> pending = new LinkedHashMap<>();

    CallbackBatches(
            Schema schema,
            EventSource session,
            RowReader reader,
            Mutations mutations,
            LoadedEntities loaded,
            CallbackWitness witness,
            int batchSize) {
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
            pending.computeIfAbsent(entity.type(), unused -> new ArrayList<>())
                    .add(new Pending(key, attribute, before));
        }
    }

    void restoreLater(MappedEntity entity, List<StoredRow> rows) {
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
        pending.forEach((type, changes) -> {
            MappedEntity entity = schema.of(type);
            changes.sort(Comparator.comparing(Pending::key));
            Map<Key, List<Pending>> batch = new LinkedHashMap<>();
            for (Pending change : changes) {
                if (batch.size() == batchSize && !batch.containsKey(change.key())) {
                    show(entity, batch);
                    batch.clear();
                }
                batch.computeIfAbsent(change.key(), unused -> new ArrayList<>()).add(change);
            }
            show(entity, batch);
        });
        pending.clear();
    }

    private void show(MappedEntity entity, Map<Key, List<Pending>> batch) {
        visit(
                entity,
                batch.keySet(),
                true,
                keys -> {},
                (entities, nothing) -> invoker.updated(entity, entities, (key, state) -> {
                    for (Pending change : batch.getOrDefault(key, List.of())) {
                        Attribute attribute = change.attribute();
                        if (attribute != null) {
                            state[attribute.stateIndex()] =
                                    attribute.replacedIn(state[attribute.stateIndex()], change.before(), session);
                        }
                    }
                    return state;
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
            visit.release();
            loaded.reindex();
        }
    }
}

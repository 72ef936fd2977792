package io.github.deepsync.internal.session;

import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Stamp;
import io.github.deepsync.internal.session.entities.ColumnEdit;
import io.github.deepsync.internal.session.entities.LoadedEntities;
import io.github.deepsync.internal.session.entities.ReferenceCleaner;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.reads.SweptRows;
import io.github.deepsync.internal.sql.writes.ColumnWrite;
import io.github.deepsync.internal.sql.writes.FormulaSweeps;
import io.github.deepsync.internal.sql.writes.Mutations;
import io.github.deepsync.internal.sql.writes.Recomputations;
import io.github.deepsync.internal.sql.writes.Sweeps;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Need;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.RowWriter;
import io.github.deepsync.internal.store.WriteResult;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** Runs the statement of a change, and keeps loaded entities, caches and callbacks in step with it. */
final class EntityWriter implements RowWriter {

    private final Schema schema;
    private final EventSource session;
    private final Mutations mutations;
    private final Sweeps sweeps;
    private final Recomputations recomputations;
    private final FormulaSweeps formulas;
    private final RowReader reader;
    private final LoadedEntities loaded;
    private final CacheInvalidator caches;
    private final CallbackBatches callbacks;
    private final TransactionResources transaction;
    private final Auditing auditing;

    EntityWriter(
            Schema schema,
            EventSource session,
            Mutations mutations,
            SqlContext statements,
            RowReader reader,
            LoadedEntities loaded,
            CacheInvalidator caches,
            CallbackBatches callbacks,
            TransactionResources transaction,
            Auditing auditing) {
        this.transaction = transaction;
        this.auditing = auditing;
        this.schema = schema;
        this.session = session;
        this.mutations = mutations;
        this.sweeps = new Sweeps(statements);
        this.recomputations = new Recomputations(statements);
        this.formulas = new FormulaSweeps(statements);
        this.reader = reader;
        this.loaded = loaded;
        this.caches = caches;
        this.callbacks = callbacks;
    }

    @Override
    public WriteResult write(RowSet rows, Change change, Set<Need> needs, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(rows.type());
        RowUpdate update = translate(entity, change);
        if (change.changesLiveness()) {
            callbacks.livenessChanges(entity);
        }
        if (change instanceof Change.Restore) {
            transaction.restores(rows.type());
        }
        if (rows instanceof RowSet.Keys locked) {
            requireNoNullForPrimitives(change, value -> Lists.any(locked.keys(), key -> value.of(key) == null));
            caches.invalidate(entity, locked.keys(), change);
            writeByKey(entity, locked, change, update, needs, stamp);
            return WriteResult.of(change, locked, reader);
        }
        RowSet.ReachedFrom reached = (RowSet.ReachedFrom) rows;
        requireNoNullForPrimitives(
                change, value -> value.equals(new RowValue.Same(null)) && countNeeding(reached, change, 1) > 0);
        List<ColumnWrite> writes =
                ColumnEdit.writes(withStamps(update.edits().get(), Stamps.of(entity, change.stamping())));
        WriteResult written = !(change instanceof Change.Compute compute)
                ? sweeps.write(reached, change, writes, needs)
                : compute.channel() instanceof ComputedChannel
                        ? WriteResult.of(change.effects(), formulas.write(reached, compute, writes), List.of())
                        : recomputations.write(reached, compute.channel(), writes);
        if (written.rows() > 0) {
            caches.invalidate(entity, written.keys(), change);
        }
        return written;
    }

    @Override
    public Set<Need> needs(EntityType type, Change change) {
        MappedEntity entity = schema.of(type);
        return callbacks.observe(entity, translate(entity, change))
                ? Set.of(Need.values())
                : caches.holdsRowsOf(entity) ? Set.of(Need.KEYS) : Set.of();
    }

    @Override
    public boolean canWriteUnread(Route route, Change change) {
        if (!(change instanceof Change.Compute compute)) {
            return sweeps.supports(route, change);
        }
        return compute.channel() instanceof ComputedChannel computed
                ? formulas.supports(computed, route)
                : recomputations.supports(compute.channel());
    }

    @Override
    public Set<Key> loaded(EntityType type) {
        return Collections.unmodifiableSet(loaded.of(schema.of(type)).keySet());
    }

    @Override
    public long countNeeding(RowSet.ReachedFrom rows, Change change, long limit) {
        return new SweptRows(sweeps.statements(), rows, change).count(limit);
    }

    @Override
    public List<Key> stale(RowSet.ReachedFrom rows, Change.Compute change) {
        return formulas.stale(rows, change);
    }

    @Override
    public void draft(Property property, Map<Key, @Nullable Object> values) {
        Attribute attribute = schema.of(property);
        if (attribute.isPrimitive() && values.containsValue(null)) {
            throw nullForPrimitive(property);
        }
        mutations.update(
                schema.of(property.owner()),
                List.copyOf(values.keySet()),
                List.of(new ColumnWrite.PerRow(attribute.requireColumn(), values::get)));
    }

    @Override
    public void markedDirectly(EntityType type, Collection<Key> keys, boolean deleted) {
        MappedEntity entity = schema.of(type);
        if (!deleted) {
            transaction.restores(type);
        }
        caches.membershipChanged(entity, keys);
        callbacks.livenessChanges(entity);
        if (entity.deletedBy() != null) {
            caches.rowsChanged(entity, keys);
            List<Key> rows = List.copyOf(keys);
            ColumnEdit author = Stamps.ofAuthor(type, entity.deletedBy(), deleted ? auditing.currentAuditor() : null);
            update(
                    entity,
                    rows,
                    List.of(author),
                    entity.lifecycle().stamps(),
                    key -> false,
                    (batch, writes) -> mutations.update(entity, batch, writes));
        }
    }

    @Override
    public void dropLinks(Route route, Collection<Key> from) {
        caches.linksChanged(route, from);
        mutations.dropLinks(route, from);
    }

    @Override
    public void showStored(EntityType type, List<Key> keys, List<Property> properties) {
        loaded.showStored(schema.of(type), keys, Lists.map(properties, schema::of));
    }

    @Override
    public void uncache(EntityType type, Key key) {
        caches.rowsChanged(schema.of(type), List.of(key));
    }

    @Override
    public void finish() {
        callbacks.finish();
    }

    @Override
    public void catchUp() {
        session.getJdbcCoordinator().executeBatch();
        loaded.reindex();
    }

    private RowUpdate translate(MappedEntity entity, Change change) {
        return new ChangeTranslator(schema, entity, session, auditing).translate(change);
    }

    private void writeByKey(
            MappedEntity entity,
            RowSet.Keys rows,
            Change change,
            RowUpdate update,
            Set<Need> needs,
            Predicate<Key> stamp) {
        boolean destroys = change instanceof Change.Destroy;
        List<ColumnEdit> edits = update.edits().get();
        RowSet.ReachedFrom sweep = rows.foundBy();
        BiConsumer<List<Key>, List<ColumnWrite>> statement = (keys, writes) -> {
            if (change instanceof Change.Compute compute) {
                formulas.write(Objects.requireNonNull(sweep), compute, writes);
            } else if (sweep != null
                    && keys.size() == rows.keys().size()
                    && sweeps.beatsKeys(sweep, change, keys.size())) {
                sweeps.update(sweep, change, writes);
            } else {
                mutations.update(entity, keys, writes);
            }
        };
        Consumer<List<Key>> write = destroys
                ? batch -> mutations.delete(entity, batch)
                : batch -> {
                    update(entity, batch, edits, Stamps.of(entity, change.stamping()), stamp, statement);
                    update.clearedKeys().forEach(attribute -> loaded.show(entity, batch, attribute, key -> null));
                };
        if (needs.contains(Need.ENTITIES)) {
            callbacks.around(entity, rows, update, write);
        } else {
            write.accept(rows.keys());
        }
        // With no attribute to show that they are deleted, entities must leave the session, as after remove().
        if (destroys || (change instanceof Change.SoftDelete && entity.markerAttribute() == null)) {
            new ReferenceCleaner(schema, session).forgetGone(entity.type(), rows.keys(), !destroys);
            loaded.evict(entity, rows.keys());
        }
    }

    /** The rows that are to be stamped take one statement, and the others another. */
    private void update(
            MappedEntity entity,
            List<Key> keys,
            List<ColumnEdit> edits,
            List<Stamp> stamps,
            Predicate<Key> stamp,
            BiConsumer<List<Key>, List<ColumnWrite>> statement) {
        Map<Boolean, List<Key>> byStamp = Lists.all(keys, stamp)
                ? Map.of(true, keys)
                : keys.stream().collect(Collectors.partitioningBy(stamp, Collectors.toCollection(KeyList::new)));
        byStamp.forEach((stamped, rows) -> {
            if (!rows.isEmpty()) {
                List<Stamp> due = stamped ? stamps : Lists.filter(stamps, Stamp::comesUnasked);
                List<ColumnEdit> all = withStamps(edits, due);
                loaded.keepInStep(entity, rows, all, due, () -> statement.accept(rows, ColumnEdit.writes(all)));
            }
        });
    }

    private List<ColumnEdit> withStamps(List<ColumnEdit> edits, List<Stamp> stamps) {
        List<ColumnEdit> all = new ArrayList<>(edits);
        all.addAll(Stamps.next(stamps, session));
        return all;
    }

    private void requireNoNullForPrimitives(Change change, Predicate<RowValue> writesNull) {
        for (Change.Effect effect : change instanceof Change.Assign ? change.effects() : List.<Change.Effect>of()) {
            Property property = Objects.requireNonNull(effect.property());
            if (schema.of(property).isPrimitive() && writesNull.test(effect.value())) {
                throw nullForPrimitive(property);
            }
        }
    }

    private static ValueOutOfRangeException nullForPrimitive(Property property) {
        return new ValueOutOfRangeException(property + " is of a primitive type, and cannot take the null that its"
                + " sources hold. Give it the wrapper type, or keep its sources from being null.");
    }
}

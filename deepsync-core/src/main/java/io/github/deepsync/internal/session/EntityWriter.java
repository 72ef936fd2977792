package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.Assignment;
import io.github.deepsync.internal.rows.Assignments;
import io.github.deepsync.internal.rows.CollectionShape;
import io.github.deepsync.internal.rows.RowWriter;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Sweep;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.sql.Mutations;
import io.github.deepsync.internal.sql.Statements;
import io.github.deepsync.internal.sql.Sweeps;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** Turns each kind of change into column edits, and sees that everything which shows the rows is kept in step. */
final class EntityWriter implements RowWriter {

    private final Schema schema;
    private final EventSource session;
    private final Mutations mutations;
    private final Updates updates;
    private final LoadedEntities loaded;
    private final Caches caches;
    private final CallbackBatches callbacks;
    private final Auditing auditing;

    EntityWriter(
            Schema schema,
            EventSource session,
            Mutations mutations,
            Statements statements,
            LoadedEntities loaded,
            Caches caches,
            CallbackBatches callbacks,
            Auditing auditing) {
        this.auditing = auditing;
        this.schema = schema;
        this.session = session;
        this.mutations = mutations;
        this.updates = new Updates(session, mutations, new Sweeps(statements), loaded, caches);
        this.loaded = loaded;
        this.caches = caches;
        this.callbacks = callbacks;
    }

    @Override
    public void assign(List<Assignments> properties, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(properties.get(0).channel().type());
        updates.run(
                entity,
                properties.get(0).rows().stream().map(Assignment::key).toList(),
                properties.stream()
                        .map(each -> edit(each.channel().property(), each.rows()))
                        .toList(),
                Stamps.of(entity, properties.stream().anyMatch(each -> each.channel()
                        .raisesVersion())),
                null,
                stamp);
        for (Assignments each : properties) {
            Attribute attribute = entity.attribute(each.channel().property());
            each.rows().forEach(made -> callbacks.updateLater(entity, made.key(), attribute, made.before()));
        }
    }

    @Override
    public void assign(Sweep.Assign sweep, List<StoredRow> rows, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(sweep.route().to());
        List<Edit> edits = new ArrayList<>();
        for (Sweep.Value value : sweep.values()) {
            Attribute attribute = entity.attribute(value.property());
            if (value.value() == null && attribute.isPrimitive()) {
                throw Edit.nullForPrimitive(value.property());
            }
            int index = edits.size();
            edits.add(Edit.fixed(attribute, value.value()));
            if (entity.lifecycle().observesUpdates()) {
                rows.stream()
                        .filter(row ->
                                !attribute.requireColumn().same(row.values().get(index), value.value()))
                        .forEach(row -> callbacks.updateLater(
                                entity, row.key(), attribute, row.values().get(index)));
            }
        }
        updates.run(entity, StoredRow.keys(rows), edits, entity.lifecycle().stamps(), sweep, stamp);
    }

    @Override
    public void draft(Property property, List<Assignment> assignments) {
        List<Key> keys = assignments.stream().map(Assignment::key).toList();
        mutations.update(
                schema.of(property.owner()),
                keys,
                List.of(edit(property, assignments).write()));
    }

    @Override
    public void softDelete(
            EntityType type,
            List<Key> keys,
            Function<Key, Instant> time,
            boolean flag,
            @Nullable Sweep sweep,
            Predicate<Key> stamp) {
        MappedEntity entity = schema.of(type);
        Marker marker = entity.requireMarker();
        List<Edit> edits = Edit.ofMarker(
                entity,
                Edit.perRow(marker.column(), marker.attribute(), key -> marker.deletedValue(time.apply(key))),
                flag,
                auditing::currentAuditor);
        Consumer<List<Key>> write = batch -> updates.run(
                entity, batch, edits, entity.lifecycle().stamps(), batch.size() == keys.size() ? sweep : null, stamp);
        caches.membershipChanged(entity, keys);
        if (type.deleteStyle() != DeleteStyle.SOFT_REMOVE) {
            callbacks.updateNow(entity, keys, write);
            return;
        }
        edits.addAll(Stamps.ofRemoval(entity, auditing, session));
        callbacks.remove(entity, keys, write);
        if (marker.attribute() == null) {
            // With no attribute to show that they are deleted, they must leave the session, as after remove().
            new References(schema, session).forgetHidden(type, keys);
            loaded.evict(entity, keys);
        }
    }

    @Override
    public void restore(EntityType type, List<StoredRow> rows, @Nullable Sweep sweep, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(type);
        List<Key> keys = StoredRow.keys(rows);
        caches.membershipChanged(entity, keys);
        updates.run(entity, keys, Edit.ofRestore(entity), entity.lifecycle().stamps(), sweep, stamp);
        callbacks.restoreLater(entity, rows);
    }

    @Override
    public void flag(EntityType type, List<Key> keys, boolean flag, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(type);
        updates.run(entity, keys, List.of(Edit.fixed(Objects.requireNonNull(entity.flag()), flag)), stamp);
    }

    @Override
    public void markedDirectly(EntityType type, Collection<Key> keys, boolean deleted) {
        MappedEntity entity = schema.of(type);
        caches.membershipChanged(entity, keys);
        if (entity.deletedBy() != null) {
            updates.run(
                    entity,
                    List.copyOf(keys),
                    List.of(Stamps.ofAuthor(type, entity.deletedBy(), deleted ? auditing.currentAuditor() : null)),
                    key -> false);
        }
    }

    @Override
    public void touch(EntityType type, List<Key> keys) {
        MappedEntity entity = schema.of(type);
        updates.run(entity, keys, List.of(), key -> true);
        keys.forEach(key -> callbacks.updateLater(entity, key, null, null));
    }

    @Override
    public void clearKey(Route route, List<Key> holders, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(route.to());
        List<Edit> edits = mutations.nullKey(route).stream().map(Edit::unseen).toList();
        caches.linksChanged(route.reverse(), holders);
        callbacks.updateNow(entity, holders, batch -> {
            updates.run(entity, batch, edits, stamp);
            schema.keyAttributes(route.reverse()).stream()
                    .filter(attribute -> !attribute.isInId() && !attribute.isPrimitive())
                    .forEach(attribute -> loaded.show(entity, batch, attribute, key -> null));
        });
    }

    @Override
    public void dropLinks(Route route, Collection<Key> from) {
        caches.linksChanged(route, from);
        mutations.dropLinks(route, from);
    }

    @Override
    public void uncache(EntityType type, Key key) {
        caches.rowsChanged(schema.of(type), List.of(key));
    }

    @Override
    public Runnable saveSecondaryRows(EntityType type, Key key) {
        return mutations.saveSecondaryRows(schema.of(type), key);
    }

    @Override
    public Runnable setHiddenLinksAside(Route route, Key owner, CollectionShape shape, Set<Key> known, Set<Key> kept) {
        return mutations.linksOf(route, owner, shape).setAside(known, kept);
    }

    @Override
    public void destroy(EntityType type, Collection<Key> keys) {
        MappedEntity entity = schema.of(type);
        caches.membershipChanged(entity, keys);
        caches.rowsChanged(entity, keys);
        callbacks.remove(entity, keys, batch -> {
            for (Association association : schema.associationsFrom(type)) {
                // Hibernate's own remove would let go of the children that only this collection links.
                Route route = association.route();
                if (association.owning()
                        && route.endsAtKeyHolder()
                        && route.relationship().kind() == Relationship.Kind.OPTIONAL_KEY) {
                    mutations.clearKeysTo(route, batch);
                }
            }
            mutations.delete(entity, batch);
        });
        new References(schema, session).forgetDestroyed(type, keys);
        loaded.evict(entity, keys);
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

    private Edit edit(Property property, List<Assignment> assignments) {
        Map<Key, @Nullable Object> values = new HashMap<>();
        assignments.forEach(assignment -> values.put(assignment.key(), assignment.after()));
        Attribute attribute = schema.of(property);
        if (attribute.isPrimitive() && values.containsValue(null)) {
            throw Edit.nullForPrimitive(property);
        }
        return Edit.perRow(attribute.requireColumn(), attribute, values::get);
    }
}

package io.github.deepsync.internal.session;

import io.github.deepsync.ValueOutOfRangeException;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.Assignment;
import io.github.deepsync.internal.rows.Assignments;
import io.github.deepsync.internal.rows.CollectionShape;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.Recomputed;
import io.github.deepsync.internal.rows.RowWriter;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Sweep;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Stamp;
import io.github.deepsync.internal.sql.Mutations;
import io.github.deepsync.internal.sql.Recomputations;
import io.github.deepsync.internal.sql.Statements;
import io.github.deepsync.internal.sql.Sweeps;
import io.github.deepsync.internal.sql.Write;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** Turns each kind of change into column edits, and sees that everything which shows the rows is kept in step. */
final class EntityWriter implements RowWriter {

    private final Schema schema;
    private final EventSource session;
    private final Mutations mutations;
    private final Recomputations recomputations;
    private final Sweeps sweeps;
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
        this.recomputations = new Recomputations(statements);
        this.sweeps = new Sweeps(statements);
        this.loaded = loaded;
        this.caches = caches;
        this.callbacks = callbacks;
    }

    @Override
    public void assign(List<Assignments> properties, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(properties.get(0).channel().type());
        update(
                entity,
                properties.get(0).rows().stream().map(Assignment::key).toList(),
                properties.stream()
                        .map(each -> edit(each.channel().property(), each.rows()))
                        .toList(),
                Stamps.of(entity, properties.stream().anyMatch(each -> each.channel()
                        .raisesVersion())),
                stamp);
        for (Assignments each : properties) {
            Attribute attribute = entity.attribute(each.channel().property());
            each.rows().forEach(made -> callbacks.updateLater(entity, made.key(), attribute, made.before()));
        }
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
            EntityType type, List<Key> keys, Function<Key, Instant> time, boolean flag, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(type);
        Marker marker = entity.requireMarker();
        List<Edit> edits = withCompanions(
                entity,
                true,
                flag,
                Edit.perRow(marker.column(), marker.attribute(), key -> marker.deletedValue(time.apply(key))));
        caches.membershipChanged(entity, keys);
        if (type.deleteStyle() != DeleteStyle.SOFT_REMOVE) {
            callbacks.updateNow(entity, keys, batch -> update(entity, batch, edits, stamp));
            return;
        }
        edits.addAll(Stamps.ofRemoval(entity, auditing, session));
        callbacks.remove(entity, keys, batch -> update(entity, batch, edits, stamp));
        if (marker.attribute() == null) {
            // With no attribute to show that they are deleted, they must leave the session, as after remove().
            new References(schema, session).forgetHidden(type, keys);
            loaded.evict(entity, keys);
        }
    }

    @Override
    public void restore(EntityType type, List<StoredRow> rows, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(type);
        Marker marker = entity.requireMarker();
        List<Key> keys = StoredRow.keys(rows);
        caches.membershipChanged(entity, keys);
        update(
                entity,
                keys,
                withCompanions(
                        entity, false, false, Edit.fixed(marker.column(), marker.attribute(), marker.liveValue())),
                stamp);
        callbacks.restoreLater(entity, rows);
    }

    @Override
    public void flag(EntityType type, List<Key> keys, boolean flag, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(type);
        update(entity, keys, List.of(Edit.fixed(Objects.requireNonNull(entity.flag()), flag)), stamp);
    }

    @Override
    public void markedDirectly(EntityType type, Collection<Key> keys, boolean deleted) {
        MappedEntity entity = schema.of(type);
        caches.membershipChanged(entity, keys);
        if (entity.deletedBy() != null) {
            update(
                    entity,
                    List.copyOf(keys),
                    List.of(Stamps.ofAuthor(type, entity.deletedBy(), deleted ? auditing.currentAuditor() : null)),
                    key -> false);
        }
    }

    @Override
    public void touch(EntityType type, List<Key> keys) {
        MappedEntity entity = schema.of(type);
        update(entity, keys, List.of(), key -> true);
        keys.forEach(key -> callbacks.updateLater(entity, key, null, null));
    }

    @Override
    public void clearKey(Route route, List<Key> holders, Predicate<Key> stamp) {
        MappedEntity entity = schema.of(route.to());
        List<Edit> edits = mutations.nullKey(route).stream().map(Edit::unseen).toList();
        caches.linksChanged(route.reverse(), holders);
        callbacks.updateNow(entity, holders, batch -> {
            update(entity, batch, edits, stamp);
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
    public boolean canSweep(Route route, List<Property> properties) {
        MappedEntity entity = schema.of(route.to());
        return sweeps.supports(route, properties)
                && (!properties.isEmpty() || !entity.lifecycle().observesRemovals())
                && isUnwatched(entity);
    }

    @Override
    public Set<Key> loaded(EntityType type) {
        return Set.copyOf(loaded.of(schema.of(type)).keySet());
    }

    @Override
    public long[] count(Route route, Collection<Key> from, Sweep sweep) {
        return sweeps.count(route, from, sweep);
    }

    @Override
    public long sweep(Route route, Collection<Key> from, Sweep sweep) {
        return sweeps.run(route, from, sweep, prepare(route, from, sweep));
    }

    @Override
    public List<Key> sweepSeen(Route route, Collection<Key> from, Sweep sweep) {
        return sweeps.runSeen(route, from, sweep, prepare(route, from, sweep));
    }

    private List<Write> prepare(Route route, Collection<Key> from, Sweep sweep) {
        MappedEntity entity = schema.of(route.to());
        List<Edit> edits = new ArrayList<>(Stamps.next(entity.lifecycle().stamps(), session));
        for (Sweep.Value value : sweep.values()) {
            if (value.value() == null
                    && schema.of(value.property()).isPrimitive()
                    && count(route, from, sweep)[0] > 0) {
                requireNullable(value.property());
            }
            edits.add(Edit.fixed(entity.attribute(value.property()), value.value()));
        }
        if (!(sweep instanceof Sweep.Assign)) {
            Marker marker = entity.requireMarker();
            Object mark =
                    sweep instanceof Sweep.SoftDelete delete ? marker.deletedValue(delete.time()) : marker.liveValue();
            boolean deleted = sweep instanceof Sweep.SoftDelete;
            edits.addAll(withCompanions(entity, deleted, deleted, Edit.fixed(marker.column(), null, mark)));
        }
        caches.rowsChanged(entity, List.of());
        return Edit.writes(edits);
    }

    @Override
    public boolean canRecompute(PropertyChannel channel) {
        return recomputations.supports(channel)
                && isUnwatched(schema.of(channel.type()))
                && loaded(channel.type()).isEmpty();
    }

    @Override
    public Recomputed recompute(PropertyChannel channel, List<Key> from, Liveness fromWhich) {
        MappedEntity entity = schema.of(channel.type());
        caches.rowsChanged(entity, List.of());
        return recomputations.run(
                channel,
                from,
                fromWhich,
                Edit.writes(Stamps.next(Stamps.of(entity, channel.raisesVersion()), session)));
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

    private boolean isUnwatched(MappedEntity entity) {
        return !entity.lifecycle().observesUpdates() && !caches.holdsRowsOf(entity);
    }

    private void update(MappedEntity entity, List<Key> keys, List<Edit> edits, Predicate<Key> stamp) {
        update(entity, keys, edits, entity.lifecycle().stamps(), stamp);
    }

    private void update(
            MappedEntity entity, List<Key> keys, List<Edit> edits, List<Stamp> stamps, Predicate<Key> stamp) {
        caches.rowsChanged(entity, keys);
        keys.stream().collect(Collectors.partitioningBy(stamp)).forEach((stamped, rows) -> {
            if (rows.isEmpty()) {
                return;
            }
            List<Stamp> due = stamped
                    ? stamps
                    : stamps.stream().filter(Stamp::comesUnasked).toList();
            List<Edit> all = Stream.concat(edits.stream(), Stamps.next(due, session).stream())
                    .toList();
            loaded.keepInStep(entity, rows, all, due, () -> mutations.update(entity, rows, Edit.writes(all)));
        });
    }

    private Edit edit(Property property, List<Assignment> assignments) {
        Map<Key, @Nullable Object> values = new HashMap<>();
        assignments.forEach(assignment -> values.put(assignment.key(), assignment.after()));
        if (values.containsValue(null)) {
            requireNullable(property);
        }
        Attribute attribute = schema.of(property);
        return Edit.perRow(attribute.requireColumn(), attribute, values::get);
    }

    private void requireNullable(Property property) {
        if (schema.of(property).isPrimitive()) {
            throw new ValueOutOfRangeException(property + " is of a primitive type, and cannot take the null that its"
                    + " sources hold. Give it the wrapper type, or keep its sources from being null.");
        }
    }

    private List<Edit> withCompanions(MappedEntity entity, boolean deleted, boolean flag, Edit marker) {
        List<Edit> edits = new ArrayList<>(List.of(marker));
        if (entity.flag() != null) {
            edits.add(Edit.fixed(entity.flag(), flag));
        }
        if (entity.deletedBy() != null) {
            edits.add(Stamps.ofAuthor(entity.type(), entity.deletedBy(), deleted ? auditing.currentAuditor() : null));
        }
        return edits;
    }
}

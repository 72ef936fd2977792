package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.Recomputed;
import io.github.deepsync.internal.rows.RowSweeper;
import io.github.deepsync.internal.rows.Sweep;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.sql.Recomputations;
import io.github.deepsync.internal.sql.Statements;
import io.github.deepsync.internal.sql.Sweeps;
import io.github.deepsync.internal.sql.Write;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.hibernate.event.spi.EventSource;

/** Turns sweeps into column edits, for types whose rows nothing needs to see one by one. */
final class EntitySweeper implements RowSweeper {
    private final Schema schema;
    private final EventSource session;
    private final Sweeps sweeps;
    private final Recomputations recomputations;
    private final LoadedEntities loaded;
    private final Caches caches;
    private final Auditing auditing;

    EntitySweeper(
            Schema schema,
            EventSource session,
            Statements statements,
            LoadedEntities loaded,
            Caches caches,
            Auditing auditing) {
        this.schema = schema;
        this.session = session;
        this.sweeps = new Sweeps(statements);
        this.recomputations = new Recomputations(statements);
        this.loaded = loaded;
        this.caches = caches;
        this.auditing = auditing;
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
        return Collections.unmodifiableSet(loaded.of(schema.of(type)).keySet());
    }

    @Override
    public long[] count(Sweep sweep) {
        return sweeps.count(sweep);
    }

    @Override
    public boolean exceeds(Sweep sweep, int rows) {
        return sweeps.exceeds(sweep, rows);
    }

    @Override
    public long sweep(Sweep sweep) {
        return sweeps.run(sweep, prepare(sweep));
    }

    @Override
    public List<Key> sweepSeen(Sweep sweep) {
        return sweeps.runSeen(sweep, prepare(sweep));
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

    private List<Write> prepare(Sweep sweep) {
        MappedEntity entity = schema.of(sweep.route().to());
        List<Edit> edits = new ArrayList<>(Stamps.next(entity.lifecycle().stamps(), session));
        for (Sweep.Value value : sweep.values()) {
            if (value.value() == null && schema.of(value.property()).isPrimitive() && exceeds(sweep, 0)) {
                throw Edit.nullForPrimitive(value.property());
            }
            edits.add(Edit.fixed(entity.attribute(value.property()), value.value()));
        }
        if (sweep instanceof Sweep.SoftDelete delete) {
            Marker marker = entity.requireMarker();
            edits.addAll(Edit.ofMarker(
                    entity,
                    Edit.fixed(marker.column(), null, marker.deletedValue(delete.time())),
                    true,
                    auditing::currentAuditor));
        } else if (sweep instanceof Sweep.Restore) {
            edits.addAll(Edit.ofRestore(entity));
        }
        caches.rowsChanged(entity, List.of());
        return Edit.writes(edits);
    }

    private boolean isUnwatched(MappedEntity entity) {
        return !entity.lifecycle().observesUpdates() && !caches.holdsRowsOf(entity);
    }
}

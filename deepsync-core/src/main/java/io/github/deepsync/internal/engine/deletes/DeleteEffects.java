package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.engine.work.Agenda;
import io.github.deepsync.internal.engine.work.Cause;
import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.engine.work.Effects;
import io.github.deepsync.internal.engine.work.WrittenRows;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.RestoreChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.rows.Link;
import io.github.deepsync.internal.rows.LinkChange;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.RowWriter;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Sweep;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Carries out deletes and restores. A null cause stands for the row that an operation starts from. */
final class DeleteEffects {

    private final SyncGraph graph;
    private final RowWriter writer;
    private final RowReader reader;
    private final Agenda agenda;
    private final WrittenRows written;
    private final ChangeCounts counts;
    private final Effects effects;
    private final Deletions deletions;

    DeleteEffects(Context context, Deletions deletions) {

        this.graph = context.graph();
        this.writer = context.access().writer();
        this.reader = context.reader();
        this.agenda = context.agenda();
        this.written = context.written();
        this.counts = context.counts();
        this.effects = context.effects();
        this.deletions = deletions;
    }

    void softDelete(EntityType type, List<Key> keys, Function<Key, Instant> times, @Nullable Cause cause) {
        softDelete(type, keys, times, cause, null);
    }

    /** Deletes or restores locked rows, which are all that a sweep would change unless {@code exactly} is false. */
    void sweep(Sweep sweep, List<StoredRow> rows, boolean exactly, Cause cause) {
        EntityType type = sweep.route().to();
        if (sweep instanceof Sweep.SoftDelete delete) {
            softDelete(type, StoredRow.keys(rows), key -> delete.time(), cause, exactly ? sweep : null);
        } else {
            restore(type, rows, cause, exactly ? sweep : null);
            agenda.deletedOrRestored(type, StoredRow.keys(rows), RestoreChannel.class, cause.cameBy());
        }
    }

    private void softDelete(
            EntityType type,
            List<Key> keys,
            Function<Key, Instant> times,
            @Nullable Cause cause,
            @Nullable Sweep sweep) {
        effects.beforeWriting(type, keys, rollup -> true);
        effects.write(type, keys, stamp -> writer.softDelete(type, keys, times, cause != null, sweep, stamp));
        report(type, keys, ChangeKind.SOFT_DELETED, cause);
        deleted(type, keys, times, cause);
        agenda.livenessChanged(type, keys);
        if (type.hasTrash()) {
            linkEntitiesChanged(type, keys, false);
        }
    }

    /** Decides that rows are to be removed physically. What follows from their links is announced when those are cut. */
    void doom(EntityType type, List<Key> keys, Function<Key, Instant> times, boolean purge, @Nullable Cause cause) {
        List<Key> fresh = keys.stream()
                .filter(key -> !deletions.doomed.contains(type, key))
                .toList();
        effects.beforeWriting(type, fresh, rollup -> true);
        effects.write(type, fresh, stamp -> deletions.doomed.addAll(type, fresh));
        report(type, fresh, ChangeKind.PURGED, cause);
        if (!graph.partsOf(type).isEmpty()) {
            deletions.owners.addAll(type, fresh);
        }
        noteReferred(type, fresh);
        if (purge) {
            deletions.purged.addAll(type, keys);
        }
        deleted(type, keys, times, cause);
    }

    /** Notes rows that Hibernate or the database will remove, so that all that follows from that comes first. */
    void goingAnyway(EntityType type, Collection<Key> keys) {
        written.addRoots(type, keys);
        deletions.doomed.addAll(type, keys);
        deletions.heldRows.addAll(type, keys);
        noteReferred(type, keys);
        deleted(type, keys, key -> deletions.now, null);
    }

    private void noteReferred(EntityType type, Collection<Key> keys) {
        if (!graph.databaseCascadesFrom(type).isEmpty()) {
            deletions.referred.addAll(type, keys);
        }
    }

    /** Passes on a delete, whoever made it. */
    void deleted(EntityType type, Collection<Key> keys, Function<Key, Instant> times, @Nullable Cause cause) {
        List<Route> cameBy = cause == null ? List.of() : cause.cameBy();
        List<Edge> edges = graph.deleteEdgesFrom(type);
        if (!edges.isEmpty()) {
            keys.forEach(key -> deletions.noteTime(type, key, times.apply(key)));
        }
        for (Edge edge : edges) {
            if (edge.deletes().restricts()) {
                deletions.restricted.addAll(edge.route(), keys);
            }
        }
        agenda.deletedOrRestored(type, keys, DeleteChannel.class, cameBy);
    }

    void restore(EntityType type, List<StoredRow> rows, @Nullable Cause cause) {
        restore(type, rows, cause, null);
    }

    private void restore(EntityType type, List<StoredRow> rows, @Nullable Cause cause, @Nullable Sweep sweep) {
        List<Key> keys = StoredRow.keys(rows);
        effects.beforeWriting(type, keys, rollup -> true);
        effects.write(type, keys, stamp -> writer.restore(type, rows, sweep, stamp));
        report(type, keys, ChangeKind.RESTORED, cause);
        returned(type, keys);
        if (type.hasTrash()) {
            linkEntitiesChanged(type, keys, true);
        }
    }

    /** Announces the links that come or go with these rows, if their table is also a join table. */
    void linkEntitiesChanged(EntityType type, Collection<Key> keys, boolean added) {
        for (Relationship relationship : graph.storage().linksStoredIn(type)) {
            if (graph.followsLinks(relationship)) {
                List<Link> links = reader.linksStoredIn(relationship, type, keys, Liveness.ANY);
                effects.relinked(new LinkChange(relationship, added ? links : List.of(), added ? List.of() : links));
            }
        }
    }

    /** Has values and roll-ups follow a restore, whoever made it. */
    void returned(EntityType type, Collection<Key> keys) {
        agenda.livenessChanged(type, keys);
        agenda.insertedOrRestored(type, keys);
    }

    /** Corrects {@code @DeletedByCascade}. That is bookkeeping, so it is neither counted nor reported. */
    void flag(EntityType type, List<StoredRow> rows, boolean flag) {
        List<Key> keys = rows.stream()
                .filter(row -> row.flagged() != flag)
                .map(StoredRow::key)
                .toList();
        if (!keys.isEmpty()) {
            writer.flag(type, keys, flag, key -> written.needsStamp(type, key));
        }
    }

    void clearKey(Route route, List<Key> keys) {
        effects.write(route.to(), keys, stamp -> writer.clearKey(route, keys, stamp));
        counts.changed(ChangeCounts.Entry.of(route, ChangeKind.UNLINKED), keys);
        agenda.updated(route.to(), keys, RollupChannel.class);
        agenda.updated(route.to(), keys, TouchChannel.class);
    }

    private void report(EntityType type, List<Key> keys, ChangeKind kind, @Nullable Cause cause) {
        if (cause == null) {
            counts.changedRoots(type, kind, keys);
        } else {
            counts.changed(ChangeCounts.Entry.of(cause.route(), kind), keys);
        }
    }
}

package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.internal.engine.agenda.Cause;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.LinkChange;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Carries out deletes and restores. A null cause stands for the row that an operation starts from. */
record DeleteEffects(CascadeContext context, DeleteState state) {

    /** Soft-deletes or restores locked rows. */
    void change(RowSet.Keys rows, Change change, @Nullable Cause cause) {
        changed(
                rows.type(),
                context.writes()
                        .write(rows, change, cause == null ? null : cause.route())
                        .keys(),
                change,
                cause);
    }

    /** Announces rows that have been soft-deleted or restored. */
    void changed(EntityType type, List<Key> keys, Change change, @Nullable Cause cause) {
        if (change instanceof Change.SoftDelete delete) {
            deleted(type, keys, delete.time(), cause);
            context.agenda().livenessChanged(type, keys);
        } else {
            returned(type, keys);
            if (cause != null && context.followerNeeds().isRestrictedInto(type)) {
                state.guardRestored(type, keys);
            }
        }
        if (type.hasTrash()) {
            linkEntitiesChanged(type, keys, change instanceof Change.Restore);
        }
    }

    /** Decides that rows are to be removed physically. What follows from their links is announced when those are cut. */
    void doom(EntityType type, List<Key> keys, RowValue times, boolean purge, @Nullable Cause cause) {
        List<Key> fresh =
                keys.stream().filter(key -> !state.doomed.contains(type, key)).toList();
        context.writes().condemn(type, fresh, cause == null ? null : cause.route());
        context.heap().keep(Footprint.ofAll(fresh, Footprint::inSet) * (purge ? 2 : 1));
        state.doomed.addAll(type, fresh);
        if (!context.graph().partsOf(type).isEmpty()) {
            state.owners.addAll(type, fresh);
        }
        noteReferred(type, fresh);
        if (purge) {
            state.purged.addAll(type, keys);
        }
        deleted(type, keys, times, cause);
    }

    /** Notes rows that Hibernate or the database will remove, so that all that follows from that comes first. */
    void goingAnyway(EntityType type, Collection<Key> keys) {
        context.written().addRoots(type, keys);
        state.doomed.addAll(type, keys);
        state.heldRows.addAll(type, keys);
        noteReferred(type, keys);
        deleted(type, keys, state.atNow(), null);
    }

    private void noteReferred(EntityType type, Collection<Key> keys) {
        if (!context.graph().databaseCascadesFrom(type).isEmpty()) {
            state.referred.addAll(type, keys);
        }
    }

    /** Passes on a delete, whoever made it. */
    void deleted(EntityType type, Collection<Key> keys, RowValue times, @Nullable Cause cause) {
        List<Route> cameBy = cause == null ? List.of() : cause.cameBy();
        List<Edge> edges = context.graph().deleteEdgesFrom(type);
        if (!edges.isEmpty()) {
            keys.forEach(key -> state.noteTime(type, key, (Instant) Objects.requireNonNull(times.of(key))));
        }
        for (Edge edge : edges) {
            if (edge.deletes().restricts()) {
                state.restricted.addAll(edge.route(), keys);
            }
        }
        context.agenda().deletedOrRestored(type, keys, DeleteChannel.class, cameBy);
    }

    /** Announces the links that come or go with these rows, if their table is also a join table. */
    void linkEntitiesChanged(EntityType type, Collection<Key> keys, boolean added) {
        for (Relationship relationship : context.graph().storage().linksStoredIn(type)) {
            if (context.graph().followsLinks(relationship)) {
                List<Link> links = context.reader().linksStoredIn(relationship, type, keys, Liveness.ANY);
                context.writes()
                        .relinked(new LinkChange(relationship, added ? links : List.of(), added ? List.of() : links));
            }
        }
    }

    /** Has values and roll-ups follow a restore, whoever made it. */
    void returned(EntityType type, Collection<Key> keys) {
        context.agenda().livenessChanged(type, keys);
        context.agenda().insertedOrRestored(type, keys);
    }

    /** Corrects {@code @DeletedByCascade}. That is bookkeeping, so it is neither counted nor reported. */
    void flag(EntityType type, List<StoredRow> rows, boolean flag) {
        context.writes()
                .write(
                        RowSet.Keys.ofRows(type, StoredRowList.where(rows, row -> row.flagged() != flag)),
                        new Change.Flag(flag),
                        List.of());
    }

    void clearKey(Route route, List<Key> keys) {
        context.writes().write(RowSet.Keys.of(route.to(), keys), new Change.ClearKey(route), route);
        context.agenda().updated(route.to(), keys, RollupChannel.class);
        context.agenda().updated(route.to(), keys, TouchChannel.class);
    }
}

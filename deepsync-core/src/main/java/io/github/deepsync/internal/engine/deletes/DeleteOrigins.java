package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.DeepSyncException;
import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.engine.agenda.HeldDelete;
import io.github.deepsync.internal.engine.agenda.OriginLog;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.RestoreChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import io.github.deepsync.internal.store.TypedKey;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/** Starts the deletes and restores of a cascade: those of a flush, or that of an operation. */
public final class DeleteOrigins {
    private final CascadeContext context;

    private final DeleteEffects effects;
    private final DeleteState state;
    private final OriginLog log;

    DeleteOrigins(CascadeContext context, DeleteState state, DeleteEffects effects, OriginLog log) {
        this.context = context;

        this.effects = effects;
        this.state = state;
        this.log = log;
    }

    public void flushed(FlushChanges changes) {
        changes.inserted.forEach((type, keys) -> {
            if (Lists.any(context.guardedEdgesInto(type), edge -> mayHaveDeletedSource(edge.route(), changes))) {
                state.placed.addAll(type, keys);
            }
        });
        changes.moved.forEach((type, keys) -> {
            if (!context.guardedEdgesInto(type).isEmpty()) {
                state.placed.addAll(type, keys);
            }
        });

        markersWritten(changes);
        removed(changes);
        changes.removedWithOwner.forEach((type, keys) -> countParts(type, keys, changes));
    }

    /** The flush has locked and read the stored sources of its new rows. If the cascade goes on to delete one, the edge deals with those rows. */
    private boolean mayHaveDeletedSource(Route route, FlushChanges changes) {
        Set<Key> sources = changes.sourcesOfInserted.get(route);
        return sources.isEmpty()
                || changes.unknownSources.contains(route)
                || Lists.any(sources, key -> context.access().locker().isOwn(route.from(), key))
                || !Lists.all(context.reader().read(route.from(), sources), StoredRow::live);
    }

    /** Rows that JPA's cascade took before an edge could are in the report all the same. Listeners do not hear of them. */
    private void countParts(EntityType type, Set<Key> keys, FlushChanges changes) {
        context.graph().edges().stream()
                .filter(Edge::cascadesDeletes)
                .map(Edge::route)
                .filter(route -> route.to().equals(type)
                        && (changes.deleted.has(route.from()) || state.heldRows.has(route.from())))
                .findFirst()
                .ifPresent(route -> {
                    context.written().addRemovedParts(type, keys);
                    context.counts()
                            .countOnly(
                                    ChangeCounts.Entry.of(
                                            route,
                                            changes.deleted.has(type) ? ChangeKind.SOFT_DELETED : ChangeKind.PURGED),
                                    keys);
                });
    }

    /** Deletes locked rows in their own style. */
    public void delete(EntityType type, List<StoredRow> rows) {
        if (!type.isSoftDeletable()) {
            destroy(type, rows, false);
            return;
        }
        effects.flag(type, Lists.filter(rows, row -> !row.live()), false);
        List<StoredRow> live = StoredRowList.where(rows, StoredRow::live);
        start(
                "delete",
                type,
                live,
                keys -> effects.change(
                        RowSet.Keys.ofRows(type, live), new Change.SoftDelete(state.atNow(), false), null));
    }

    /**
     * Does to locked rows what {@code remove} would.
     *
     * @param mapped the routes that their type has an attribute for. Hibernate's bulk delete empties those join tables alone.
     */
    public void remove(EntityType type, List<StoredRow> rows, List<Route> mapped) {
        if (type.isSoftDeletable() && type.deleteStyle() != DeleteStyle.MARKER) {
            delete(type, StoredRowList.where(rows, StoredRow::live));
            return;
        }
        for (Route route : context.graph().routesFrom(type)) {
            if (route.relationship().isJoinTable() && !mapped.contains(route)) {
                state.linkedByOthers.addAll(route, StoredRow.keys(rows));
            }
        }
        destroy(type, rows, false);
    }

    /** Restores locked rows. */
    public void restore(EntityType type, List<StoredRow> rows) {
        List<StoredRow> deleted = Lists.filter(rows, row -> !row.live());
        start("restore", type, deleted, keys -> {
            effects.change(RowSet.Keys.ofRows(type, deleted), new Change.Restore(), null);
            context.agenda().deletedOrRestored(type, keys, RestoreChannel.class, List.of());
            guardRestored(type, keys);
        });
    }

    private void guardRestored(EntityType type, Collection<Key> keys) {
        if (!context.guardedEdgesInto(type).isEmpty()) {
            state.guardRestored(type, keys);
        }
    }

    /** Purges locked rows. */
    public void purge(EntityType type, List<StoredRow> rows) {
        destroy(type, rows, true);
    }

    /** Has the cascade stop, with nothing written, if it would take a soft-deletable row that was not deleted before a time. */
    public void spareSince(Instant time) {
        state.sparedSince = time;
    }

    private void destroy(EntityType type, List<StoredRow> rows, boolean purge) {
        start(purge ? "purge" : "delete", type, rows, keys -> effects.doom(type, keys, state.atNow(), purge, null));
    }

    private void start(String operation, EntityType type, List<StoredRow> rows, Consumer<List<Key>> write) {
        if (rows.isEmpty()) {
            return;
        }
        List<Key> keys = StoredRow.keys(rows);
        log.add(operation + " of " + type, keys);
        context.written().addRoots(type, keys);
        write.accept(keys);
        context.written().addStamped(type, keys);
    }

    /** The rows are read back: only the database knows what time {@code @SQLDelete} gave them, and their flags. */
    private void markersWritten(FlushChanges changes) {
        GroupedKeys<EntityType> written = new GroupedKeys<>();
        written.addAll(changes.deleted);
        written.addAll(changes.markedDirectly);
        written.forEach((type, keys) -> {
            if (!type.hasFlag() && context.graph().deleteEdgesFrom(type).isEmpty()) {
                return;
            }
            List<StoredRow> rows = context.reader().read(type, keys);
            effects.flag(type, Lists.filter(rows, row -> changes.markedDirectly.contains(type, row.key())), false);
            Map<Key, Instant> times = new HashMap<>();
            for (StoredRow row : rows) {
                if (changes.deleted.contains(type, row.key())) {
                    requireDeleted(type, row);
                    times.put(row.key(), Objects.requireNonNullElse(row.deletedAt(), state.now));
                }
            }
            effects.deleted(type, times.keySet(), new RowValue.PerRow(times::get), null);
        });
        changes.deleted.forEach((type, keys) -> {
            log.add("delete of " + type, keys);
            List<Key> direct = Lists.filter(keys, changes.markedDirectly.get(type)::contains);
            context.access().writer().markedDirectly(type, direct, true);
            context.agenda().livenessChanged(type, keys);
        });
        changes.restored.forEach((type, keys) -> {
            log.add("restore of " + type, keys);
            context.access().writer().markedDirectly(type, keys, false);
            guardRestored(type, keys);
            effects.returned(type, keys);
            context.agenda().deletedOrRestored(type, keys, RestoreChannel.class, List.of());
        });
        state.removedWithOwner.addAll(changes.removedWithOwner);
    }

    private void removed(FlushChanges changes) {
        GroupedKeys<EntityType> roots = new GroupedKeys<>();
        for (HeldDelete delete : changes.heldDeletes) {
            state.held.add(delete);
            TypedKey row = delete.row();
            if (row != null) {
                roots.add(row.type(), row.key());
            }
        }
        roots.forEach((type, keys) -> {
            log.add("removal of " + type, keys);
            context.access().locker().lock(type, keys);
            effects.goingAnyway(type, keys);
        });
        state.severed.putAll(changes.severed);
        changes.severed.forEach((route, links) -> context.graph().channelsAlong(route).stream()
                .filter(DeleteChannel.class::isInstance)
                .forEach(channel ->
                        context.agenda().judge(new ChannelInput(route, channel), Lists.map(links, Link::to))));
    }

    private static void requireDeleted(EntityType type, StoredRow row) {
        if (row.live()) {
            throw new DeepSyncException(type + " " + IdFormat.of(List.of(row.key())) + " was removed, but its"
                    + " @SoftDeleteMarker still says that it is live. Make its @SQLDelete statement set the marker.");
        }
    }
}

package io.github.deepsync.internal.engine;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.RestoreChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.TouchChannel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Puts on the agenda whatever starts a cascade: the changes of a flush, or an operation on one row. */
public final class Origins {

    private final Context context;
    private final Agenda agenda;
    private final Effects effects;
    private final Deletions deletions;
    private final List<Supplier<String>> descriptions = new ArrayList<>();

    Origins(Context context) {
        this.context = context;
        this.agenda = context.agenda();
        this.effects = context.effects();
        this.deletions = context.deletions();
    }

    public void flushed(Changes changes) {
        context.written().absorb(changes);
        changes.inserted.forEach((type, keys) -> {
            describe("insert of " + type, keys);
            agenda.insertedOrRestored(type, keys);
        });
        changes.edited.forEach((property, keys) -> {
            describe("change of " + property, keys);
            agenda.changed(property, keys, input -> true);
        });
        changes.overwrittenRollups.forEach((property, formers) -> context.graph().channelsOf(property.owner()).stream()
                .filter(channel -> channel instanceof RollupChannel rollup
                        && rollup.property().equals(property))
                .forEach(rollup -> recompute((RollupChannel) rollup, formers.keySet())));
        changes.updated.forEach((type, keys) -> {
            describe("update of " + type, keys);
            agenda.updated(type, keys, TouchChannel.class);
        });
        changes.relinkedUnseen.forEach((type, keys) -> agenda.updated(type, keys, RollupChannel.class));
        for (LinkChange change : changes.links) {
            descriptions.add(
                    () -> change.added().size() + " new and " + change.removed().size() + " removed links of "
                            + context.graph().describe(change.relationship().leftToRight()));
            effects.relinked(change);
        }
        markersWritten(changes);
        removed(changes);
    }

    /** Deletes a locked row in its own style. */
    public void delete(EntityType type, StoredRow row) {
        if (!type.isSoftDeletable()) {
            destroy(type, row, false);
        } else if (row.live()) {
            start("delete", type, row, keys -> effects.softDelete(type, keys, key -> deletions.now, null));
        } else {
            effects.flag(type, List.of(row), false);
        }
    }

    /** Restores a locked row. */
    public void restore(EntityType type, StoredRow row) {
        if (!row.live()) {
            start("restore", type, row, keys -> {
                effects.restore(type, List.of(row), null);
                agenda.deletedOrRestored(type, keys, RestoreChannel.class, List.of());
            });
        }
    }

    /** Purges a locked row. */
    public void purge(EntityType type, StoredRow row) {
        destroy(type, row, true);
    }

    public void recompute(RollupChannel rollup, Collection<Key> keys) {
        describe("check of " + rollup.property(), keys);
        agenda.judge(new ChannelInput(rollup.routes().get(0), rollup), keys);
    }

    /** What started the cascade, for the log. */
    String describe() {
        return descriptions.stream().map(Supplier::get).collect(Collectors.joining("; "));
    }

    private void destroy(EntityType type, StoredRow row, boolean purge) {
        start(
                purge ? "purge" : "delete",
                type,
                row,
                keys -> effects.doom(type, keys, key -> deletions.now, purge, null));
    }

    private void start(String operation, EntityType type, StoredRow row, Consumer<List<Key>> write) {
        List<Key> keys = List.of(row.key());
        describe(operation + " of " + type, keys);
        context.written().addRoots(type, keys);
        write.accept(keys);
        context.written().addStamped(type, keys);
    }

    /** The rows are read back: only the database knows what time {@code @SQLDelete} gave them, and their flags. */
    private void markersWritten(Changes changes) {
        KeySets<EntityType> written = new KeySets<>();
        written.addAll(changes.deleted);
        written.addAll(changes.decided);
        written.forEach((type, keys) -> {
            if (!type.hasFlag() && context.graph().deleteEdgesFrom(type).isEmpty()) {
                return;
            }
            List<StoredRow> rows = context.reader().read(type, keys, null);
            effects.flag(
                    type,
                    rows.stream()
                            .filter(row -> changes.decided.contains(type, row.key()))
                            .toList(),
                    false);
            Map<Key, Instant> times = new HashMap<>();
            for (StoredRow row : rows) {
                if (changes.deleted.contains(type, row.key())) {
                    requireDeleted(type, row);
                    times.put(row.key(), Objects.requireNonNullElse(row.deletedAt(), deletions.now));
                }
            }
            effects.deleted(type, times.keySet(), key -> times.getOrDefault(key, deletions.now), null);
        });
        changes.deleted.forEach((type, keys) -> {
            describe("delete of " + type, keys);
            agenda.livenessChanged(type, keys);
        });
        changes.restored.forEach((type, keys) -> {
            describe("restore of " + type, keys);
            effects.returned(type, keys);
            agenda.deletedOrRestored(type, keys, RestoreChannel.class, List.of());
        });
        deletions.removedWithOwner.addAll(changes.removedWithOwner);
    }

    private void removed(Changes changes) {
        KeySets<EntityType> roots = new KeySets<>();
        for (HeldDelete delete : changes.heldDeletes) {
            deletions.held.add(delete);
            TypedKey row = delete.row();
            if (row != null) {
                roots.add(row.type(), row.key());
            }
        }
        roots.forEach((type, keys) -> {
            describe("removal of " + type, keys);
            context.access().locker().lock(type, keys, null);
            context.written().addRoots(type, keys);
            deletions.doomed.addAll(type, keys);
            deletions.heldRows.addAll(type, keys);
            effects.deleted(type, keys, key -> deletions.now, null);
        });
        deletions.severed.putAll(changes.severed);
        changes.severed.forEach((route, links) -> context.graph().channelsAlong(route).stream()
                .filter(DeleteChannel.class::isInstance)
                .forEach(channel -> agenda.judge(
                        new ChannelInput(route, channel),
                        links.stream().map(Link::to).toList())));
    }

    private static void requireDeleted(EntityType type, StoredRow row) {
        if (row.live()) {
            throw new DeepSyncException(type + " " + Ids.of(List.of(row.key())) + " was removed, but its"
                    + " @SoftDeleteMarker still says that it is live. Make its @SQLDelete statement set the marker.");
        }
    }

    private void describe(String what, Collection<Key> keys) {
        descriptions.add(() -> what + " " + Ids.of(keys));
    }
}

package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.engine.agenda.Cause;
import io.github.deepsync.internal.engine.agenda.Work;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.engine.plan.Targets;
import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.report.ChangeCounts;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.StoredRow;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decides which targets go with their deleted sources, and in what way. */
record DeleteStep(CascadeContext context, DeleteState state, DeleteEffects effects) {

    void run(DeleteChannel channel, Work work) {
        EntityType type = channel.type();
        Targets targets = Targets.lock(context.access(), work);
        RowValue times = state.timesFor(work, context.reader());
        for (List<StoredRow> batch : context.batches(targets.rows())) {
            flagRemovedWithOwner(type, batch);
            List<StoredRow> open =
                    batch.stream().filter(row -> isOpen(type, row)).toList();
            SourceFates fates =
                    new SourceFates(context.reader(), channel.routes(), StoredRow.keys(open), this::pending);
            Map<Outcome, List<StoredRow>> outcomes = new LinkedHashMap<>();
            for (StoredRow row : open) {
                decide(channel, row, targets, fates).ifPresent(outcome -> {
                    if (outcome.fate() != SourceFates.Fate.LIVE) {
                        state.requireNotSpared(type, row);
                    }
                    outcomes.computeIfAbsent(outcome, unused -> new ArrayList<>())
                            .add(row);
                });
            }
            outcomes.forEach((outcome, rows) -> {
                List<Key> keys = StoredRow.keys(rows);
                switch (outcome.fate()) {
                    case LIVE ->
                        context.counts()
                                .heldBack(ChangeCounts.Entry.of(outcome.cause().route(), kindOf(channel)), keys);
                    case DELETED ->
                        effects.change(
                                RowSet.Keys.ofRows(type, rows), new Change.SoftDelete(times, true), outcome.cause());
                    case DESTROYED, PURGED ->
                        effects.doom(type, keys, times, outcome.fate() == SourceFates.Fate.PURGED, outcome.cause());
                }
            });
        }
    }

    /** Only a purge concerns a row that is deleted already. */
    private boolean isOpen(EntityType type, StoredRow row) {
        return state.purged.isEmpty()
                ? row.live() && !state.doomed.contains(type, row.key())
                : !state.purged.contains(type, row.key());
    }

    /** Each ballot that was reached decides alone, and the gravest fate wins. */
    private Optional<Outcome> decide(DeleteChannel channel, StoredRow row, Targets targets, SourceFates fates) {
        Key key = row.key();
        Outcome gravest = null;
        for (Ballot ballot : channel.ballots()) {
            List<Edge> reached = ballot.edges().stream()
                    .filter(edge -> targets.reachedBy(edge.route(), key))
                    .toList();
            if (!reached.isEmpty()) {
                SourceFates.Fate fate = fate(channel, ballot, reached, key, fates);
                if (gravest == null || fate.compareTo(gravest.fate()) > 0) {
                    gravest = new Outcome(fate, new Cause(reached.get(0).route(), ballot.cameBy()));
                }
            }
        }
        boolean live = row.live() && !state.doomed.contains(channel.type(), key);
        return Optional.ofNullable(gravest).filter(outcome -> live || outcome.fate() == SourceFates.Fate.PURGED);
    }

    private static SourceFates.Fate fate(
            DeleteChannel channel, Ballot ballot, List<Edge> reached, Key key, SourceFates fates) {
        boolean hasLive = fates.has(SourceFates.Fate.LIVE, ballot, key);
        boolean byPurge = fates.has(SourceFates.Fate.PURGED, ballot, key);
        if (fates.hasUnderAlways(SourceFates.Fate.PURGED, ballot, key)
                || (byPurge && !hasLive && !fates.has(SourceFates.Fate.DELETED, ballot, key))) {
            return SourceFates.Fate.PURGED;
        }
        if (hasLive && reached.stream().noneMatch(edge -> edge.deletes().overridesVote())) {
            return SourceFates.Fate.LIVE;
        }
        // A purge spares a row that a soft-deleted source could still want back.
        boolean spared = byPurge && channel.type().isSoftDeletable();
        return channel.destroys() && !spared ? SourceFates.Fate.DESTROYED : SourceFates.Fate.DELETED;
    }

    private @Nullable Function<Key, SourceFates.@Nullable Fate> pending(EntityType type) {
        if (!state.doomed.has(type)) {
            return null;
        }
        return key -> state.purged.contains(type, key)
                ? SourceFates.Fate.PURGED
                : state.doomed.contains(type, key) ? SourceFates.Fate.DESTROYED : null;
    }

    /** A row that JPA's cascade removed along with its source must come back with that source. */
    private void flagRemovedWithOwner(EntityType type, List<StoredRow> rows) {
        if (type.hasFlag() && state.removedWithOwner.has(type)) {
            List<StoredRow> followers = rows.stream()
                    .filter(row -> state.removedWithOwner.contains(type, row.key()))
                    .toList();
            effects.flag(type, followers, true);
        }
    }

    private static ChangeKind kindOf(DeleteChannel channel) {
        return channel.destroys() ? ChangeKind.PURGED : ChangeKind.SOFT_DELETED;
    }

    private record Outcome(SourceFates.Fate fate, Cause cause) {}
}

package io.github.deepsync.internal.engine;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.internal.graph.Ballot;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decides which targets go with their deleted sources, and in what way. */
final class DeleteStep {

    private final Context context;
    private final Deletions deletions;

    DeleteStep(Context context) {
        this.context = context;
        this.deletions = context.deletions();
    }

    void run(DeleteChannel channel, Work work) {
        EntityType type = channel.type();
        Targets targets = Targets.lock(context.store(), work);
        Function<Key, Instant> times = deletions.timesFor(work, context.reader());
        for (List<Row> batch : context.batches(targets.rows())) {
            flagRemovedWithOwner(type, batch);
            List<Row> open = batch.stream().filter(row -> isOpen(type, row)).toList();
            Census census = new Census(context.reader(), channel.routes(), Row.keys(open), this::pending);
            Map<Outcome, List<Key>> outcomes = new LinkedHashMap<>();
            for (Row row : open) {
                decide(channel, row, targets, census)
                        .ifPresent(outcome -> outcomes.computeIfAbsent(outcome, unused -> new ArrayList<>())
                                .add(row.key()));
            }
            outcomes.forEach((outcome, keys) -> {
                switch (outcome.fate()) {
                    case LIVE ->
                        context.journal()
                                .heldBack(Journal.Entry.of(outcome.cause().route(), kindOf(channel)), keys);
                    case DELETED -> context.effects().softDelete(type, keys, times, outcome.cause());
                    case DESTROYED, PURGED ->
                        context.effects()
                                .doom(type, keys, times, outcome.fate() == Census.Fate.PURGED, outcome.cause());
                }
            });
        }
    }

    /** Only a purge concerns a row that is deleted already. */
    private boolean isOpen(EntityType type, Row row) {
        return deletions.purged.isEmpty()
                ? row.live() && !deletions.doomed.contains(type, row.key())
                : !deletions.purged.contains(type, row.key());
    }

    /** Each ballot that was reached decides alone, and the gravest fate wins. */
    private Optional<Outcome> decide(DeleteChannel channel, Row row, Targets targets, Census census) {
        Key key = row.key();
        Outcome gravest = null;
        for (Ballot ballot : channel.ballots()) {
            List<Edge> reached = ballot.edges().stream()
                    .filter(edge -> targets.reachedBy(edge.route(), key))
                    .toList();
            if (!reached.isEmpty()) {
                Census.Fate fate = fate(channel, ballot, reached, key, census);
                if (gravest == null || fate.compareTo(gravest.fate()) > 0) {
                    gravest = new Outcome(fate, new Cause(reached.get(0).route(), ballot.cameBy()));
                }
            }
        }
        boolean live = row.live() && !deletions.doomed.contains(channel.type(), key);
        return Optional.ofNullable(gravest).filter(outcome -> live || outcome.fate() == Census.Fate.PURGED);
    }

    private static Census.Fate fate(DeleteChannel channel, Ballot ballot, List<Edge> reached, Key key, Census census) {
        boolean hasLive = census.has(Census.Fate.LIVE, ballot, key);
        boolean byPurge = census.has(Census.Fate.PURGED, ballot, key);
        if (census.hasUnderAlways(Census.Fate.PURGED, ballot, key)
                || (byPurge && !hasLive && !census.has(Census.Fate.DELETED, ballot, key))) {
            return Census.Fate.PURGED;
        }
        if (hasLive && reached.stream().noneMatch(edge -> edge.onDelete() == DeleteRule.ALWAYS)) {
            return Census.Fate.LIVE;
        }
        // A purge spares a row that a soft-deleted source could still want back.
        boolean spared = byPurge && channel.type().isSoftDeletable();
        return channel.destroys() && !spared ? Census.Fate.DESTROYED : Census.Fate.DELETED;
    }

    private @Nullable Function<Key, Census.@Nullable Fate> pending(EntityType type) {
        if (!deletions.doomed.has(type)) {
            return null;
        }
        return key -> deletions.purged.contains(type, key)
                ? Census.Fate.PURGED
                : deletions.doomed.contains(type, key) ? Census.Fate.DESTROYED : null;
    }

    /** A row that JPA's cascade removed along with its source must come back with that source. */
    private void flagRemovedWithOwner(EntityType type, List<Row> rows) {
        if (type.hasFlag() && deletions.removedWithOwner.has(type)) {
            List<Row> followers = rows.stream()
                    .filter(row -> deletions.removedWithOwner.contains(type, row.key()))
                    .toList();
            context.effects().flag(type, followers, true);
        }
    }

    private static ChangeKind kindOf(DeleteChannel channel) {
        return channel.destroys() ? ChangeKind.PURGED : ChangeKind.SOFT_DELETED;
    }

    private record Outcome(Census.Fate fate, Cause cause) {}
}

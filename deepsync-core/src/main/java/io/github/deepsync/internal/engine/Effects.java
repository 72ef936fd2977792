package io.github.deepsync.internal.engine;

import io.github.deepsync.CascadeLimitException;
import io.github.deepsync.ChangeKind;
import io.github.deepsync.DeleteRule;
import io.github.deepsync.internal.graph.ChannelInput;
import io.github.deepsync.internal.graph.DeleteChannel;
import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.graph.TouchChannel;
import io.github.deepsync.internal.graph.ValueChannel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Carries out what the steps decide. Every change takes the same way: it is held against the limits, written,
 * counted, and announced to the agenda.
 *
 * <p>A null cause stands for the row that an operation starts from.
 */
final class Effects {

    /** With fewer rows than this left to the limit, a sweep is counted first: cheaper than writing and rolling back. */
    private static final long COUNT_FIRST_BELOW = 1_000_000;

    private final SyncGraph graph;
    private final RowReader reader;
    private final RowWriter writer;
    private final Settings settings;
    private final Agenda agenda;
    private final WrittenRows written;
    private final ChangeCounts counts;
    private final Deletions deletions;

    Effects(
            SyncGraph graph,
            RowAccess access,
            Settings settings,
            Agenda agenda,
            WrittenRows written,
            ChangeCounts counts,
            Deletions deletions) {
        this.graph = graph;
        this.reader = access.reader();
        this.writer = access.writer();
        this.settings = settings;
        this.agenda = agenda;
        this.written = written;
        this.counts = counts;
        this.deletions = deletions;
    }

    /** Gives rows the values that were agreed for them. Only the inputs that pass the test hear of it. */
    void applyVerdicts(
            PropertyChannel channel, List<StoredRow> rows, Map<Key, Verdict> verdicts, Predicate<ChannelInput> hears) {
        Property property = channel.property();
        ChangeKind kind = kindOf(channel);
        List<Assignment> assignments = new ArrayList<>();
        Map<Route, List<Assignment>> byRoute = new LinkedHashMap<>();
        KeySets<Route> heldBack = new KeySets<>();
        KeySets<List<Route>> news = new KeySets<>();
        for (StoredRow row : rows) {
            Verdict verdict = verdicts.get(row.key());
            if (verdict != null && !verdict.agreed()) {
                heldBack.add(verdict.cause().route(), row.key());
            } else if (verdict != null) {
                if (!reader.same(property, row.value(), verdict.value())) {
                    Assignment assignment = new Assignment(row.key(), row.value(), verdict.value());
                    assignments.add(assignment);
                    byRoute.computeIfAbsent(verdict.cause().route(), unused -> new ArrayList<>())
                            .add(assignment);
                }
                if (written.isNews(property, row, verdict)) {
                    news.add(verdict.cause().cameBy(), row.key());
                }
            }
        }
        List<Key> keys = assignments.stream().map(Assignment::key).toList();
        write(channel.type(), keys, stamp -> writer.assign(property, assignments, stamp));
        byRoute.forEach((route, made) -> counts.assigned(new ChangeCounts.Entry(route, kind, property), made));
        heldBack.forEach(
                (route, kept) -> counts.heldBack(new ChangeCounts.Entry(route, kind, property), new TreeSet<>(kept)));
        news.forEach((cameBy, sources) -> agenda.changed(
                property,
                sources,
                input -> hears.test(input)
                        && !(input.channel() instanceof ValueChannel
                                && input.route().turnsBackOn(cameBy))));
    }

    void softDelete(EntityType type, List<Key> keys, Function<Key, Instant> times, @Nullable Cause cause) {
        write(type, keys, stamp -> writer.softDelete(type, keys, times, cause != null, stamp));
        report(type, keys, ChangeKind.SOFT_DELETED, cause);
        deleted(type, keys, times, cause);
        agenda.livenessChanged(type, keys);
    }

    /** Decides that rows are to be removed physically. What follows from their links is announced when those are cut. */
    void doom(EntityType type, List<Key> keys, Function<Key, Instant> times, boolean purge, @Nullable Cause cause) {
        List<Key> fresh = keys.stream()
                .filter(key -> !deletions.doomed.contains(type, key))
                .toList();
        write(type, fresh, stamp -> deletions.doomed.addAll(type, fresh));
        report(type, fresh, ChangeKind.PURGED, cause);
        if (!graph.partsOf(type).isEmpty()) {
            deletions.owners.addAll(type, fresh);
        }
        if (purge) {
            deletions.purged.addAll(type, keys);
        }
        deleted(type, keys, times, cause);
    }

    /** Passes on a delete, whoever made it. */
    void deleted(EntityType type, Collection<Key> keys, Function<Key, Instant> times, @Nullable Cause cause) {
        List<Route> cameBy = cause == null ? List.of() : cause.cameBy();
        List<Edge> edges = graph.deleteEdgesFrom(type);
        if (!edges.isEmpty()) {
            keys.forEach(key -> deletions.noteTime(type, key, times.apply(key)));
        }
        for (Edge edge : edges) {
            if (edge.onDelete() == DeleteRule.RESTRICT) {
                deletions.restricted.addAll(edge.route(), keys);
            }
        }
        agenda.deletedOrRestored(type, keys, DeleteChannel.class, cameBy);
    }

    void restore(EntityType type, List<StoredRow> rows, @Nullable Cause cause) {
        List<Key> keys = StoredRow.keys(rows);
        write(type, keys, stamp -> writer.restore(type, rows, stamp));
        report(type, keys, ChangeKind.RESTORED, cause);
        returned(type, keys);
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

    void touch(Route route, List<Key> keys) {
        write(route.to(), keys, stamp -> writer.touch(route.to(), keys));
        counts.changed(ChangeCounts.Entry.of(route, ChangeKind.TOUCHED), keys);
    }

    void clearKey(Route route, List<Key> keys) {
        write(route.to(), keys, stamp -> writer.clearKey(route, keys, stamp));
        counts.changed(ChangeCounts.Entry.of(route, ChangeKind.UNLINKED), keys);
        agenda.updated(route.to(), keys, RollupChannel.class);
        agenda.updated(route.to(), keys, TouchChannel.class);
    }

    /** Has values, roll-ups and touches follow links that came and went. */
    void relinked(LinkChange change) {
        Route route = change.relationship().leftToRight();
        List<Link> links = Stream.concat(change.added().stream(), change.removed().stream())
                .toList();
        agenda.relinked(route, links.stream().map(Link::to).toList());
        agenda.relinked(route.reverse(), links.stream().map(Link::from).toList());
        counts.relinked(change);
    }

    void sweep(Route route, List<Key> sources, Sweep sweep) {
        if (settings.maxRows() - written.total() < COUNT_FIRST_BELOW) {
            requireRoom(written.total() + writer.count(route, sources, sweep));
        }
        long rows = writer.sweep(route, sources, sweep);
        if (rows > 0) {
            requireDepth();
            written.addSwept(route.to(), rows);
            requireRoom(written.total());
            counts.swept(route, sweep, rows);
        }
    }

    void recompute(PropertyChannel channel, List<Key> sources, Liveness which) {
        Recomputed done = writer.recompute(channel, sources, which);
        if (done.rows() > 0) {
            requireDepth();
            written.addSwept(channel.type(), done.rows());
            counts.recomputed(
                    new ChangeCounts.Entry(channel.routes().get(0), kindOf(channel), channel.property()), done);
        }
    }

    void requireDepth() {
        Trail trail = agenda.trail();
        if (trail != null && trail.depth() > settings.maxDepth()) {
            throw new CascadeLimitException("The cascade is more than " + settings.maxDepth() + " levels deep, along "
                    + trail + ". If that is intended, raise deepsync.limits.max-depth.");
        }
    }

    private void write(EntityType type, List<Key> keys, Consumer<Predicate<Key>> write) {
        if (!keys.isEmpty()) {
            requireDepth();
            requireRoom(written.totalWith(type, keys));
            write.accept(key -> written.needsStamp(type, key));
            written.add(type, keys);
        }
    }

    private void report(EntityType type, List<Key> keys, ChangeKind kind, @Nullable Cause cause) {
        if (cause == null) {
            counts.changedRoots(type, kind, keys);
        } else {
            counts.changed(ChangeCounts.Entry.of(cause.route(), kind), keys);
        }
    }

    private void requireRoom(long rows) {
        if (rows > settings.maxRows()) {
            throw new CascadeLimitException("The cascade would change more than " + settings.maxRows() + " rows, along "
                    + agenda.trail() + ". If that is intended, raise deepsync.limits.max-rows.");
        }
    }

    private static ChangeKind kindOf(PropertyChannel channel) {
        return channel instanceof RollupChannel ? ChangeKind.ROLLED_UP : ChangeKind.UPDATED;
    }
}

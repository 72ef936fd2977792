package io.github.deepsync.internal.report;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.rows.Assignment;
import io.github.deepsync.internal.rows.Ids;
import io.github.deepsync.internal.rows.LinkChange;
import io.github.deepsync.internal.rows.Recomputed;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Sweep;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a cascade did: totals for the log and the report, and every key if there are listeners to tell. */
public final class ChangeCounts {

    /** What a total is kept for. */
    public record Entry(
            Route route, ChangeKind kind, @Nullable Property property) {

        /** The rows that a purge of the trash starts from come by no relationship. */
        static Entry ofTrash(EntityType type) {
            return of(new Relationship(type, type, Relationship.Kind.JOIN_TABLE, "").leftToRight(), ChangeKind.PURGED);
        }

        public static Entry of(Route route, ChangeKind kind) {
            return new Entry(route, kind, null);
        }
    }

    private final SyncGraph graph;
    private final Audience audience;
    private final PendingEvents events;
    private final Map<Entry, StepCount> stepCounts = new LinkedHashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();

    public ChangeCounts(SyncGraph graph, Audience audience, PendingEvents events) {
        this.graph = graph;
        this.audience = audience;
        this.events = events;
    }

    public boolean allowsUnseenRows() {
        return audience == Audience.NOBODY;
    }

    public boolean reportsLinksOf(Relationship relationship) {
        return audience == Audience.LISTENERS && !graph.namesOf(relationship).isEmpty();
    }

    public void changed(Entry entry, List<Key> keys) {
        if (!keys.isEmpty()) {
            stepCount(entry).changed.add(keys.size(), keys);
            changedRoots(entry.route().to(), entry.kind(), keys);
        }
    }

    public void countOnly(Entry entry, Collection<Key> keys) {
        stepCount(entry).changed.add(keys.size(), new TreeSet<>(keys));
    }

    /** Listeners hear of the row that an operation starts from, but it belongs to no edge's total. */
    public void changedRoots(EntityType type, ChangeKind kind, List<Key> keys) {
        if (audience == Audience.LISTENERS) {
            events.add(new PendingEvents.Change(type, kind, null, null), keys);
        }
    }

    public void assigned(Entry entry, List<Assignment> assignments) {
        StepCount stepCount = stepCount(entry);
        for (Assignment assignment : assignments) {
            stepCount.addValue(assignment.after());
            if (audience == Audience.LISTENERS) {
                events.add(
                        new PendingEvents.Change(
                                entry.route().to(), entry.kind(), entry.property(), assignment.after()),
                        List.of(assignment.key()));
            }
        }
        stepCount.changed.add(
                assignments.size(),
                assignments.stream().limit(Ids.SHOWN).map(Assignment::key).toList());
    }

    /**
     * Counts a sweep, or one of its values.
     *
     * @param keys none if the rows were written unseen
     */
    public void swept(Sweep sweep, int index, long rows, List<Key> keys) {
        if (rows == 0) {
            return;
        }
        Route route = sweep.route();
        Sweep.Value value = sweep instanceof Sweep.Assign ? sweep.values().get(index) : null;
        ChangeKind kind = value != null
                ? ChangeKind.UPDATED
                : sweep instanceof Sweep.Restore ? ChangeKind.RESTORED : ChangeKind.SOFT_DELETED;
        Entry entry = new Entry(route, kind, value == null ? null : value.property());
        Object held = value == null ? null : value.value();
        stepCount(entry).changed.add(rows, keys);
        stepCount(entry).addValue(held);
        if (audience == Audience.LISTENERS) {
            events.add(new PendingEvents.Change(route.to(), kind, entry.property(), held), keys);
        }
    }

    public void recomputed(Entry entry, Recomputed done) {
        StepCount stepCount = stepCount(entry);
        stepCount.changed.add(
                done.rows(), StoredRow.keys(done.some()).stream().sorted().toList());
        if (done.some().size() == done.rows()) {
            done.some().forEach(row -> stepCount.addValue(row.value()));
        }
    }

    public void heldBack(Entry entry, Collection<Key> keys) {
        if (!keys.isEmpty()) {
            stepCount(entry).heldBack.add(keys.size(), keys);
        }
    }

    public void relinked(LinkChange change) {
        if (reportsLinksOf(change.relationship())) {
            events.add(change);
        }
    }

    public void note(String note) {
        notes.add(note);
    }

    Map<Entry, StepCount> stepCounts() {
        return stepCounts;
    }

    Set<String> notes() {
        return notes;
    }

    private StepCount stepCount(Entry entry) {
        return stepCounts.computeIfAbsent(entry, unused -> new StepCount(graph.describe(entry.route()), entry));
    }

    /** One line for each step, and for each thing left undone. */
    public List<String> lines() {
        return Stream.concat(stepCounts.values().stream().map(StepCount::toString), notes.stream())
                .toList();
    }
}

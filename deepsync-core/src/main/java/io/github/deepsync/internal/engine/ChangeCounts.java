package io.github.deepsync.internal.engine;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a cascade did: totals for the log and the report, and every key if there are listeners to tell. */
final class ChangeCounts {

    /** What a total is kept for. */
    record Entry(Route route, ChangeKind kind, @Nullable Property property) {

        static Entry of(Route route, ChangeKind kind) {
            return new Entry(route, kind, null);
        }
    }

    private final SyncGraph graph;
    private final Audience audience;
    private final PendingEvents events;
    private final Map<Entry, StepCount> stepCounts = new LinkedHashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();

    ChangeCounts(SyncGraph graph, Audience audience, PendingEvents events) {
        this.graph = graph;
        this.audience = audience;
        this.events = events;
    }

    boolean allowsUnseenRows() {
        return audience == Audience.NOBODY;
    }

    boolean reportsLinksOf(Relationship relationship) {
        return audience == Audience.LISTENERS && !graph.namesOf(relationship).isEmpty();
    }

    void changed(Entry entry, List<Key> keys) {
        if (!keys.isEmpty()) {
            stepCount(entry).changed.add(keys.size(), keys);
            changedRoots(entry.route().to(), entry.kind(), keys);
        }
    }

    /** Listeners hear of the row that an operation starts from, but it belongs to no edge's total. */
    void changedRoots(EntityType type, ChangeKind kind, List<Key> keys) {
        if (audience == Audience.LISTENERS) {
            events.add(new PendingEvents.Change(type, kind, null, null), keys);
        }
    }

    void assigned(Entry entry, List<Assignment> assignments) {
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

    void swept(Route route, Sweep sweep, long rows) {
        if (sweep instanceof Sweep.Assign assign) {
            StepCount stepCount = stepCount(new Entry(route, ChangeKind.UPDATED, assign.property()));
            stepCount.changed.add(rows, List.of());
            stepCount.addValue(assign.value());
        } else {
            ChangeKind kind = sweep instanceof Sweep.Restore ? ChangeKind.RESTORED : ChangeKind.SOFT_DELETED;
            stepCount(Entry.of(route, kind)).changed.add(rows, List.of());
        }
    }

    void recomputed(Entry entry, Recomputed done) {
        StepCount stepCount = stepCount(entry);
        stepCount.changed.add(
                done.rows(), StoredRow.keys(done.some()).stream().sorted().toList());
        if (done.some().size() == done.rows()) {
            done.some().forEach(row -> stepCount.addValue(row.value()));
        }
    }

    void heldBack(Entry entry, Collection<Key> keys) {
        if (!keys.isEmpty()) {
            stepCount(entry).heldBack.add(keys.size(), keys);
        }
    }

    void relinked(LinkChange change) {
        if (reportsLinksOf(change.relationship())) {
            events.add(change);
        }
    }

    void note(String note) {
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
}

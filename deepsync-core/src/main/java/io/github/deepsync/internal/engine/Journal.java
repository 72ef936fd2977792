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
final class Journal {

    /** What a total is kept for. */
    record Entry(Route route, ChangeKind kind, @Nullable Property property) {

        static Entry of(Route route, ChangeKind kind) {
            return new Entry(route, kind, null);
        }
    }

    private final SyncGraph graph;
    private final Audience audience;
    private final Outbox outbox;
    private final Map<Entry, Tally> tallies = new LinkedHashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();

    Journal(SyncGraph graph, Audience audience, Outbox outbox) {
        this.graph = graph;
        this.audience = audience;
        this.outbox = outbox;
    }

    boolean allowsUnseenRows() {
        return audience == Audience.NOBODY;
    }

    boolean reportsLinksOf(Relationship relationship) {
        return audience == Audience.LISTENERS
                && !graph.declarationsOf(relationship).isEmpty();
    }

    void changed(Entry entry, List<Key> keys) {
        if (!keys.isEmpty()) {
            tally(entry).changed.add(keys.size(), keys);
            changedRoots(entry.route().to(), entry.kind(), keys);
        }
    }

    /** Listeners hear of the row that an operation starts from, but it belongs to no edge's total. */
    void changedRoots(EntityType type, ChangeKind kind, List<Key> keys) {
        if (audience == Audience.LISTENERS) {
            outbox.add(new Outbox.Change(type, kind, null, null), keys);
        }
    }

    void assigned(Entry entry, List<Assignment> assignments) {
        Tally tally = tally(entry);
        for (Assignment assignment : assignments) {
            tally.addValue(assignment.after());
            if (audience == Audience.LISTENERS) {
                outbox.add(
                        new Outbox.Change(entry.route().to(), entry.kind(), entry.property(), assignment.after()),
                        List.of(assignment.key()));
            }
        }
        tally.changed.add(
                assignments.size(),
                assignments.stream().limit(Ids.SHOWN).map(Assignment::key).toList());
    }

    void swept(Route route, Sweep sweep, long rows) {
        if (sweep instanceof Sweep.Assign assign) {
            Tally tally = tally(new Entry(route, ChangeKind.UPDATED, assign.property()));
            tally.changed.add(rows, List.of());
            tally.addValue(assign.value());
        } else {
            ChangeKind kind = sweep instanceof Sweep.Restore ? ChangeKind.RESTORED : ChangeKind.SOFT_DELETED;
            tally(Entry.of(route, kind)).changed.add(rows, List.of());
        }
    }

    void recomputed(Entry entry, Recomputed done) {
        Tally tally = tally(entry);
        tally.changed.add(done.rows(), Row.keys(done.some()).stream().sorted().toList());
        if (done.some().size() == done.rows()) {
            done.some().forEach(row -> tally.addValue(row.value()));
        }
    }

    void heldBack(Entry entry, Collection<Key> keys) {
        if (!keys.isEmpty()) {
            tally(entry).heldBack.add(keys.size(), keys);
        }
    }

    void relinked(LinkChange change) {
        if (reportsLinksOf(change.relationship())) {
            outbox.add(change);
        }
    }

    void note(String note) {
        notes.add(note);
    }

    Map<Entry, Tally> tallies() {
        return tallies;
    }

    Set<String> notes() {
        return notes;
    }

    private Tally tally(Entry entry) {
        return tallies.computeIfAbsent(entry, unused -> new Tally(graph.describe(entry.route()), entry));
    }
}

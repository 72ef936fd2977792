package io.github.deepsync.internal.report;

import io.github.deepsync.ChangeKind;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.LinkChange;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.WriteResult;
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

    public boolean reportsLinksOf(Relationship relationship) {
        return audience.hearsOfLinks(relationship, graph);
    }

    public void countOnly(Entry entry, Collection<Key> keys) {
        stepCount(entry).changed.add(keys.size(), new TreeSet<>(keys));
    }

    /** Whether listeners or a preview must know which rows of a type change. */
    public boolean needsKeysOf(EntityType type) {
        return audience.preview() || audience.hearsOf(type);
    }

    /**
     * Counts one effect of a write, and keeps it for the listeners.
     *
     * @param route null for the rows that an operation starts from, which belong to no edge's total
     */
    public void add(EntityType type, WriteResult.Part part, @Nullable Route route) {
        Change.Effect effect = part.effect();
        if (part.rows() == 0) {
            return;
        }
        if (route != null) {
            StepCount count = stepCount(new Entry(route, effect.kind(), effect.property()));
            count.changed.add(part.rows(), part.keys());
            if (effect.value() instanceof RowValue.Same same) {
                count.addValue(same.value());
            } else if (part.keys().size() == part.rows()) {
                part.keys().forEach(key -> count.addValue(effect.value().of(key)));
            }
        }
        if (audience.hearsOf(type)) {
            events.add(type, effect, part.keys());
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
        return stepCounts.computeIfAbsent(entry, unused -> new StepCount(() -> graph.describe(entry.route()), entry));
    }

    /** One line for each step, and for each thing left undone. */
    public List<String> lines() {
        return Stream.concat(stepCounts.values().stream().map(StepCount::toString), notes.stream())
                .toList();
    }
}

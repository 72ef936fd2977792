package io.github.deepsync.internal.engine;

import io.github.deepsync.SyncReport;
import io.github.deepsync.internal.graph.EntityType;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The outcome of one cascade, or the sum of several. */
public final class Report implements SyncReport {

    private final Map<Journal.Entry, Tally> tallies = new LinkedHashMap<>();
    private final Map<Journal.Entry, Step> steps = new LinkedHashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final Map<EntityType, Long> counts = new HashMap<>();

    /** The changed rows, where they are kept so that a row counts once across cascades. */
    private final KeySets<EntityType> rows = new KeySets<>();

    /** Adds what a cascade did. */
    void add(Journal journal, Ledger ledger, RowReader reader, boolean countOnce) {
        journal.tallies().forEach((entry, tally) -> {
            Tally sum = tallies.merge(entry, tally, Tally::plus);
            steps.put(entry, sum.toStep(reader::idOf));
        });
        notes.addAll(journal.notes());
        ledger.swept().forEach((type, swept) -> counts.merge(type, swept, Long::sum));
        if (countOnce) {
            rows.addAll(ledger.changed());
        } else {
            ledger.changed().forEach((type, keys) -> counts.merge(type, (long) keys.size(), Long::sum));
        }
    }

    @Override
    public long count(Class<?> type) {
        return Stream.concat(counts.keySet().stream(), rows.groups().stream())
                .distinct()
                .filter(counted -> type.isAssignableFrom(counted.javaType()))
                .mapToLong(counted -> counts.getOrDefault(counted, 0L) + rows.get(counted).size())
                .sum();
    }

    @Override
    public List<Step> steps() {
        return List.copyOf(steps.values());
    }

    /** One line for each step, and for each thing left undone. */
    public List<String> lines() {
        return Stream.concat(tallies.values().stream().map(Tally::toString), notes.stream()).toList();
    }

    @Override
    public String toString() {
        return lines().isEmpty() ? "No other row changed" : String.join("\n", lines());
    }
}

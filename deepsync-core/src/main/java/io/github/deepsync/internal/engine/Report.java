package io.github.deepsync.internal.engine;

import io.github.deepsync.SyncReport;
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
    private final DistinctRows rows = new DistinctRows();

    /** Adds what a cascade did. */
    void add(Journal journal, Ledger ledger, RowReader reader) {
        journal.tallies().forEach((entry, tally) -> {
            Tally sum = tallies.merge(entry, tally, Tally::plus);
            steps.put(entry, sum.toStep(reader::idOf));
        });
        notes.addAll(journal.notes());
        ledger.swept().forEach(rows::addUnknown);
        ledger.changed().forEach(rows::addAll);
    }

    @Override
    public long count(Class<?> type) {
        return rows.count(type);
    }

    @Override
    public List<Step> steps() {
        return List.copyOf(steps.values());
    }

    /** One line for each step, and for each thing left undone. */
    public List<String> lines() {
        return Stream.concat(tallies.values().stream().map(Tally::toString), notes.stream())
                .toList();
    }

    @Override
    public String toString() {
        return lines().isEmpty() ? "No other row changed" : String.join("\n", lines());
    }
}

package io.github.deepsync.laws;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;

import io.github.deepsync.SourceDeletedException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.EntityFilterException;
import org.hibernate.JDBCException;
import org.hibernate.exception.SQLGrammarException;

/** Where a {@link Trial} does not go by the twin: because Hibernate alone goes wrong, or the manual lists an exception. */
final class Exemptions {

    private final Model model;

    Exemptions(Model model) {
        this.model = model;
    }

    /** Hibernate takes an absent partner for a filtered one, except in the statements that it prepares at start-up. */
    boolean takesAbsentForFiltered(Read read, Outcome actual) {
        return read.view() != Read.View.PLAIN
                && actual.failedWith(EntityFilterException.class)
                && model.sides().stream()
                        .anyMatch(side -> side.end().isPlural()
                                && (side.target().isSoft()
                                        || side.association().storage() == Association.Storage.LINK_ENTITY));
    }

    /** Hibernate alone writes invalid SQL for the read, or loads a circle of eager associations without end. */
    boolean breaksOnRead(Outcome expected) {
        return expected.failedWith(SQLGrammarException.class) || expected.failedWith(StackOverflowError.class);
    }

    /**
     * Hibernate alone writes what the database refuses, or loads without end.
     *
     * @param sound whether the program breaks no constraint of the database
     */
    boolean breaksOnWrite(Outcome expected, boolean sound) {
        return (sound && expected.failedWith(JDBCException.class)) || expected.failedWith(StackOverflowError.class);
    }

    /**
     * The cells that a {@code @PreUpdate} wrote inside an embeddable, and that Hibernate alone did not store. It drops
     * them where it has nothing else to write to that table, and then leaves the row's embedded timestamps too.
     */
    List<Tables.Cell> lostEdits(Tables before, Outcome expected, Tables wanted) {
        return before.all().stream()
                .filter(row -> expected.callbacks()
                        .contains("PreUpdate " + row.entity().name() + " " + row.serial()))
                .flatMap(row -> {
                    List<Tables.Cell> lost = unchanged(before, wanted, row, "part.*edits")
                            .filter(cell -> before.value(cell) != null)
                            .toList();
                    return lost.isEmpty()
                            ? Stream.empty()
                            : Stream.concat(lost.stream(), unchanged(before, wanted, row, "part.*stamp"));
                })
                .toList();
    }

    /** With enhancement, Hibernate fills a lazy attribute from a cache if it can. The twin's caches are often emptier. */
    boolean writesDependOnCaches() {
        return model.has(Model.Option.ENHANCED);
    }

    /** A row that was unlinked from its last live source stays live, but once deleted it needs a live source to return. */
    boolean lacksALiveSource(Tables tables, Set<Row> taken, Outcome restore) {
        return restore.failedWith(SourceDeletedException.class)
                && model.associations().stream()
                        .filter(Association::synced)
                        .map(association -> tables.links(association).stream()
                                .filter(link -> taken.contains(link.child()))
                                .collect(groupingBy(Tables.Link::child, mapping(Tables.Link::parent, toList()))))
                        .flatMap(sourcesByRow -> sourcesByRow.values().stream())
                        .anyMatch(sources -> sources.stream()
                                .allMatch(source -> tables.isDeleted(source) && !taken.contains(source)));
    }

    /** Hibernate itself leaves a row that it destroys in the cached collections that the application has not edited. */
    Stream<Association.Side> staleAfterDestroying(EntityShape victim) {
        return model.sides().stream()
                .filter(side -> !side.target().isSoft() && model.ownedBy(victim).anyMatch(side.target()::equals));
    }

    /** A row cannot be destroyed while a soft-deleted one refers to it by a key that cannot be null. */
    boolean isRequiredBySoftRows(EntityShape victim) {
        return !victim.isSoft()
                && model.associations().stream()
                        .anyMatch(each -> each.required()
                                && each.child().isSoft()
                                && model.ownedBy(victim).anyMatch(each.parent()::equals));
    }

    private static Stream<Tables.Cell> unchanged(Tables before, Tables after, Row row, String columns) {
        return before.valuesOf(row).keySet().stream()
                .filter(column -> column.matches(columns))
                .map(column -> new Tables.Cell(row, column))
                .filter(cell -> Objects.equals(before.value(cell), after.value(cell)));
    }
}

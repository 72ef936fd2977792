package io.github.deepsync.laws;

import io.github.deepsync.laws.Violation.Law;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The comparisons that a {@link Trial} makes. Each throws a {@link Violation}. */
final class Requirements {

    static final Predicate<String> STAMP =
            Pattern.compile("version|.*stamp|.*edits").asMatchPredicate();
    static final Predicate<String> DERIVED =
            Pattern.compile(".*_(count|last|computed)").asMatchPredicate();
    static final Predicate<String> PLACE = Pattern.compile(".*_place").asMatchPredicate();

    private Requirements() {}

    /** Edges take more than JPA's cascades do, and a soft delete spares the rows that cannot be soft-deleted. */
    static void requireSameVictims(Model model, EntityShape victim, Set<Row> removed, Set<Row> gone) {
        boolean spares = model.associations().stream()
                .anyMatch(each -> each.cascade() != Association.Cascade.NONE
                        && each.parent().isSoft()
                        && !each.child().isSoft());
        // In the twin a cascade of persist takes a remove back, and @MapsId implies one from child to parent.
        boolean alone = model.associations().stream()
                        .noneMatch(each -> each.storage() == Association.Storage.SHARED_ID
                                && each.parent().equals(victim))
                && model.associationsInto(victim).stream()
                        .allMatch(each -> each.cascade() == Association.Cascade.NONE
                                && !each.parent().equals(victim));
        if (minus(removed, gone).stream()
                        .anyMatch(row -> !spares || (alone && row.entity().equals(victim)))
                || minus(gone, removed).stream()
                        .anyMatch(row -> row.isAloof() || (alone && row.entity().equals(victim)))) {
            throw new Violation(Law.HIDDEN, "it deleted " + gone + ", and in the twin " + removed, null);
        }
    }

    /**
     * Nothing has changed but some columns, the derived values, and the stamps of the rows in which those did.
     *
     * @param collectionEdited whether the application also took a row out of a collection, which is an edit of its owner
     */
    static void requireContained(Tables before, Tables after, Set<String> declared, boolean collectionEdited) {
        Set<Map<String, Object>> changed = new HashSet<>();
        for (Row row : before.all()) {
            if (declared.stream()
                    .anyMatch(column -> !Objects.equals(
                            before.valuesOf(row).get(column),
                            after.valuesOf(row).get(column)))) {
                changed.addAll(List.of(before.valuesOf(row), after.valuesOf(row)));
            }
        }
        requireSame(
                Law.CONTAINED,
                before,
                after,
                (row, column) -> declared.contains(column)
                        || DERIVED.test(column)
                        || (STAMP.test(column) && (collectionEdited || changed.contains(row)))
                        || (PLACE.test(column) && collectionEdited));
    }

    static void requireRightDerivedValues(Tables tables) {
        for (Association association : tables.model().associations()) {
            for (Row parent : association.counted() ? tables.live(association.parent()) : List.<Row>of()) {
                List<Row> children = Edit.liveLinks(tables, association).stream()
                        .filter(link -> link.parent().equals(parent))
                        .map(link -> link.child())
                        .toList();
                requireValue(tables, parent, association.name() + "_count", children.size());
                requireValue(
                        tables,
                        parent,
                        association.name() + "_last",
                        children.stream().map(Row::serial).max(Integer::compare).orElse(null));
                if (association.isComputedOver()) {
                    children.forEach(
                            child -> requireValue(tables, child, association.name() + "_computed", parent.serial()));
                }
            }
        }
    }

    private static void requireValue(Tables tables, Row row, String column, Object expected) {
        Object value = tables.value(row, column);
        if (!Objects.equals(value, expected)) {
            throw new Violation(
                    Law.HIDDEN, row + " holds " + value + " in " + column + ", and should hold " + expected, null);
        }
    }

    static void requireSuccess(Law law, Outcome outcome) {
        if (outcome.failed()) {
            throw new Violation(law, "it " + outcome.result(), outcome.failure());
        }
    }

    static void requireSame(Law law, Outcome expected, Outcome actual) {
        if (!expected.result().equals(actual.result())) {
            throw new Violation(
                    law,
                    "the result was\n" + actual.result() + "\nand in the twin\n" + expected.result(),
                    actual.failed() ? actual.failure() : expected.failure());
        }
    }

    static void requireSame(Law law, Tables expected, Tables actual, BiPredicate<Map<String, Object>, String> ignored) {
        List<String> missing = new ArrayList<>(expected.lines(ignored));
        List<String> surplus = new ArrayList<>(actual.lines(ignored));
        surplus.removeIf(missing::remove);
        if (!missing.isEmpty() || !surplus.isEmpty()) {
            throw new Violation(
                    law,
                    "the tables hold\n" + String.join("\n", surplus) + "\nin place of\n" + String.join("\n", missing),
                    null);
        }
    }

    static Set<Row> minus(Set<Row> rows, Set<Row> others) {
        return rows.stream().filter(row -> !others.contains(row)).collect(Collectors.toCollection(LinkedHashSet::new));
    }
}

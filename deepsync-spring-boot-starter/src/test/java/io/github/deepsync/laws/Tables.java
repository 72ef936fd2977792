package io.github.deepsync.laws;

import java.sql.Timestamp;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All the rows of a model at one moment, by table. They are in the order in which the database keeps them, since some of
 * Hibernate's own faults depend on that.
 */
record Tables(Model model, Map<String, List<Map<String, Object>>> rows) {

    private static final Comparator<Object> BY_CONTENT = Comparator.comparing(Object::toString);

    record Link(Row parent, Row child) {}

    record Cell(Row row, String column) {}

    List<Row> all(EntityShape entity) {
        return stored(entity)
                .map(values -> new Row(entity, (Integer) values.get("serial")))
                .sorted(Comparator.comparing(Row::serial))
                .toList();
    }

    /** The live rows that may have links. */
    List<Row> live(EntityShape entity) {
        return all(entity).stream()
                .filter(row -> !isDeleted(row) && !row.isAloof())
                .toList();
    }

    Set<Row> all() {
        return model.entities().stream()
                .flatMap(entity -> all(entity).stream())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    Set<Row> trash() {
        return all().stream().filter(this::isDeleted).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    boolean isDeleted(Row row) {
        Object marker = valuesOf(row).get("gone");
        return marker != null && !marker.equals(false) && !marker.equals(0L);
    }

    Map<String, Object> valuesOf(Row row) {
        return stored(row.entity())
                .filter(values -> values.get("serial").equals(row.serial()))
                .findFirst()
                .orElse(Map.of());
    }

    /** A column of a row, in whichever of its tables that is. */
    Object value(Row row, String column) {
        return partsOf(row)
                .filter(values -> values.containsKey(column))
                .findFirst()
                .orElseThrow()
                .get(column);
    }

    /** Null also if the row is gone. */
    Object value(Cell cell) {
        return valuesOf(cell.row()).get(cell.column());
    }

    /** The stored links, whether or not their ends are deleted. Those of a link entity count while it is live. */
    List<Link> links(Association association) {
        EntityShape parent = association.parent();
        Stream<Link> links =
                switch (association.storage()) {
                    case SHARED_ID ->
                        all(association.child()).stream()
                                .map(child -> new Link(find(parent, "id", value(child, "id")), child));
                    case CHILD_KEY ->
                        all(association.child()).stream().map(child -> new Link(parentOf(association, child), child));
                    case JOIN_TABLE ->
                        rows.get(association.name() + "_link").stream()
                                .sorted(BY_CONTENT)
                                .map(link -> new Link(
                                        find(parent, "id", link.get("parent_id")),
                                        find(association.child(), "id", link.get("child_id"))));
                    case LINK_ENTITY ->
                        live(association.through().get(0).child()).stream()
                                .map(tie -> new Link(
                                        parentOf(association.through().get(0), tie),
                                        parentOf(association.through().get(1), tie)));
                };
        return links.filter(link -> link.parent() != null && link.child() != null)
                .toList();
    }

    /** Whether a foreign key refers to no row, as one that has no constraint may. */
    boolean hasDanglingKeys() {
        return model.associations().stream()
                .filter(association -> association.storage() == Association.Storage.CHILD_KEY)
                .anyMatch(association -> all(association.child()).stream()
                        .anyMatch(child -> value(child, association.name() + "_id") != null
                                && parentOf(association, child) == null));
    }

    /** Whether a link joins a live row to a deleted one. */
    boolean straddlesTrash(Association association) {
        return links(association).stream().anyMatch(link -> isDeleted(link.parent()) != isDeleted(link.child()));
    }

    /** What is left once the deleted rows are physically removed, with the links to them. */
    Tables withoutTrash() {
        Tables left = copy();
        for (Row row : trash()) {
            Object id = valuesOf(row).get("id");
            left.remove(row.entity().table(), "id", id);
            left.remove(row.entity().table() + "_sub", "id", id);
            left.remove(row.entity().table() + "_marks", "owner_id", id);
            for (Association association : model.associations()) {
                String key = association.name() + "_id";
                if (association.child().equals(row.entity())) {
                    left.remove(association.name() + "_link", "child_id", id);
                }
                if (association.parent().equals(row.entity())) {
                    left.remove(association.name() + "_link", "parent_id", id);
                    left.everyRow()
                            .filter(values -> (association.byCode() ? row.code() : id).equals(values.get(key)))
                            .forEach(values ->
                                    values.replaceAll((column, value) -> column.startsWith(key) ? null : value));
                }
            }
        }
        return left;
    }

    Tables with(Row row, String column, Object value) {
        Tables changed = copy();
        changed.valuesOf(row).put(column, value);
        return changed;
    }

    /** Adds a row that was deleted long ago, and held the same code and foreign keys as this one. */
    Tables withPredecessor(Row row, long id) {
        Map<String, Object> former = new TreeMap<>(valuesOf(row));
        former.putAll(Map.of(
                "id",
                id,
                "serial",
                100,
                "gone",
                switch (row.entity().marker()) {
                    case BOOLEAN -> true;
                    case LONG -> 1L;
                    case NONE, INSTANT, LOCAL_DATE_TIME -> Timestamp.valueOf("2001-02-03 04:05:06");
                }));
        Tables changed = copy();
        changed.rows.get(row.entity().table()).add(former);
        return changed;
    }

    /** Each row as text. A cell is left out if a test of its row and column says so. */
    List<String> lines(BiPredicate<Map<String, Object>, String> ignored) {
        List<String> lines = new ArrayList<>();
        rows.forEach((table, content) -> content.forEach(values -> lines.add(table
                + values.entrySet().stream()
                        .filter(cell -> !ignored.test(values, cell.getKey()))
                        .toList())));
        Collections.sort(lines);
        return lines;
    }

    /** Replaces each time that was generated since an earlier moment by a word, since two applications never read the same time. */
    Tables withTimesSince(Tables earlier) {
        Set<Object> known =
                earlier.everyRow().flatMap(values -> values.values().stream()).collect(Collectors.toSet());
        Tables masked = copy();
        masked.everyRow()
                .forEach(values -> values.replaceAll((column, value) ->
                        column.matches(".*stamp|born") && value != null && !known.contains(value) ? "now" : value));
        return masked;
    }

    private Row parentOf(Association association, Row child) {
        return find(
                association.parent(), association.byCode() ? "code" : "id", value(child, association.name() + "_id"));
    }

    private Row find(EntityShape entity, String column, Object value) {
        return stored(entity)
                .filter(values -> values.get(column).equals(value))
                .min(BY_CONTENT)
                .map(values -> new Row(entity, (Integer) values.get("serial")))
                .orElse(null);
    }

    private Stream<Map<String, Object>> stored(EntityShape entity) {
        return tablesOf(entity).filter(values -> values.containsKey("serial"));
    }

    private Stream<Map<String, Object>> partsOf(Row row) {
        Object id = valuesOf(row).get("id");
        return tablesOf(row.entity()).filter(values -> values.get("id").equals(id));
    }

    private Stream<Map<String, Object>> tablesOf(EntityShape entity) {
        return Stream.of(entity.table(), entity.table() + "_sub")
                .flatMap(table -> rows.getOrDefault(table, List.of()).stream());
    }

    private Stream<Map<String, Object>> everyRow() {
        return rows.values().stream().flatMap(List::stream);
    }

    private void remove(String table, String column, Object value) {
        rows.getOrDefault(table, new ArrayList<>()).removeIf(values -> value.equals(values.get(column)));
    }

    private Tables copy() {
        Map<String, List<Map<String, Object>>> copied = new TreeMap<>();
        rows.forEach((table, content) -> copied.put(
                table,
                content.stream()
                        .<Map<String, Object>>map(TreeMap::new)
                        .collect(Collectors.toCollection(ArrayList::new))));
        return new Tables(model, copied);
    }
}

package io.github.deepsync.internal.sql.dialect;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * An index that holds all the rows of its table, and that queries may use.
 *
 * @param columns in their order and without quotes; an expression has an empty name
 * @param ordered whether it serves ranges of its first column
 */
public record Index(String name, boolean unique, boolean ordered, List<String> columns) {

    /** Joins the indexes of one column each that have the same name. */
    static List<Index> ofParts(List<Index> parts) {
        Map<String, Index> byName = new LinkedHashMap<>();
        parts.forEach(part -> byName.merge(part.name, part, Index::then));
        return List.copyOf(byName.values());
    }

    /** How many of its leading columns are among these, which are named as they stand in SQL. */
    public int leadingAmong(List<String> names) {
        return (int) columns.stream()
                .takeWhile(column -> names.stream()
                        .anyMatch(
                                name -> name.replace("\"", "").replace("`", "").equalsIgnoreCase(column)))
                .count();
    }

    /** Whether it keeps two rows from holding the same values in these columns. */
    public boolean makesUnique(List<String> names) {
        return unique && leadingAmong(names) == columns.size();
    }

    private Index then(Index next) {
        return new Index(
                name,
                unique,
                ordered,
                Stream.concat(columns.stream(), next.columns.stream()).toList());
    }
}

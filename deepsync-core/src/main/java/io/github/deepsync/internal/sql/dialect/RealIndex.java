package io.github.deepsync.internal.sql.dialect;

import io.github.deepsync.internal.keys.Lists;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An index with all that it takes to make it anew. An {@link Index} has only what a cascade needs to know.
 *
 * @param name that of its constraint, if it has one
 * @param findsByEquality whether queries can use it to find equal values
 * @param predicate empty unless the index is partial
 * @param options what follows the parts in its definition, apart from the predicate
 */
public record RealIndex(
        String name, Kind kind, boolean findsByEquality, List<Part> parts, String predicate, String options) {

    static final String NULLS_NOT_DISTINCT = "NULLS NOT DISTINCT";

    /** What the index enforces, and how it was declared. */
    public enum Kind {
        PLAIN,
        /** A primary key, or what identifies rows to a replica. */
        IDENTITY,
        UNIQUE_INDEX,
        UNIQUE_CONSTRAINT,
        DEFERRABLE_CONSTRAINT,
        DEFERRED_CONSTRAINT
    }

    /**
     * A column or an expression.
     *
     * @param column empty for an expression
     * @param sql as it stands in the definition, with its length, collation and order
     */
    public record Part(String column, String sql) {}

    public boolean isUnique() {
        return kind != Kind.PLAIN;
    }

    /** Whether two rows that hold null can clash. */
    public boolean comparesNulls() {
        return options.contains(NULLS_NOT_DISTINCT);
    }

    public List<String> columns() {
        return Lists.map(parts, Part::column);
    }

    public RealIndex withParts(List<Part> others) {
        return new RealIndex(name, kind, findsByEquality, others, predicate, options);
    }

    RealIndex then(Part next) {
        return withParts(Stream.concat(parts.stream(), Stream.of(next)).toList());
    }

    String partsAsSql() {
        return parts.stream().map(Part::sql).collect(Collectors.joining(", ", "(", ")"));
    }
}

package io.github.deepsync.internal.sql.dialect;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A foreign key constraint. Its tables are given by their {@link RealTable#id}. */
public record ForeignKey(
        String name, String table, List<String> columns, String referredTable, List<String> referredColumns) {

    /** Whether it refers to a table by exactly these columns. */
    public boolean refersTo(RealTable referred, List<String> key) {
        return referredTable.equals(referred.id())
                && Set.copyOf(referredColumns).equals(Set.copyOf(key));
    }

    ForeignKey then(ForeignKey next) {
        return new ForeignKey(
                name,
                table,
                Stream.concat(columns.stream(), next.columns.stream()).toList(),
                referredTable,
                Stream.concat(referredColumns.stream(), next.referredColumns.stream())
                        .toList());
    }
}

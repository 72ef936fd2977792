package io.github.deepsync.internal.sql.dialect;

import io.github.deepsync.internal.keys.Lists;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A table or a view as the database has it. Its columns are named as {@link RealSchema#storedName} names them.
 *
 * @param name as it stands in SQL
 * @param id what a {@link ForeignKey} calls it
 * @param columns each with the expression that generates it, which is empty for an ordinary column
 */
public record RealTable(
        String name,
        String id,
        boolean isView,
        Map<String, String> columns,
        Set<String> nullable,
        List<RealIndex> indexes) {

    /** This table once one of its indexes has been replaced by another of the same name. */
    public RealTable with(RealIndex replacement) {
        return new RealTable(
                name,
                id,
                isView,
                columns,
                nullable,
                Lists.map(indexes, index -> index.name().equals(replacement.name()) ? replacement : index));
    }
}

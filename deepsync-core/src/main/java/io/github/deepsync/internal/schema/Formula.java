package io.github.deepsync.internal.schema;

import io.github.deepsync.internal.graph.Route;
import java.util.List;

/**
 * An HQL expression whose value is stored in an attribute.
 *
 * @param sql over the row's own tables, and those of the joins
 * @param result reads the value as a query would
 */
public record Formula(Fragment sql, Column result, List<Join> joins) {

    /**
     * The tables of a row that is one to-one reference away, and may be missing.
     *
     * @param route from that row, as any one of the types that share its root table
     * @param prefix what the SQL calls its tables, before their positions
     * @param lastTable the position of the last one that it reads
     */
    public record Join(Route route, String prefix, int lastTable) {}

    /** The database may work out a number in a wider type than Hibernate expects, so it is read as it comes. */
    public boolean isPlainNumber() {
        return Numbers.supports(result.javaType()) && !result.isConverted();
    }
}

package io.github.deepsync.internal.settings;

import io.github.deepsync.internal.graph.Edge;
import io.github.deepsync.internal.graph.Route;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * What users can tune.
 *
 * @param recountUpTo the most children that a parent can have and still be counted anew at every change
 * @param guardsAllSources whether live rows are kept from under deleted sources in every style
 * @param hidesDeletedPartners whether the inverse side of every one-to-one reads a deleted row as null
 * @param logLevel null for no log
 */
public record Settings(
        int batchSize,
        int maxDepth,
        long maxRows,
        int recountUpTo,
        boolean guardsAllSources,
        boolean hidesDeletedPartners,
        UnseenWrites unseenWrites,
        SchemaCheckSettings schemaCheck,
        @Nullable Level logLevel,
        FastPaths fastPaths) {
    /** Whether a live row must not be put where a deleted source of this edge would have affected it. */
    public boolean guards(Edge edge) {
        Route route = edge.route();
        return edge.deletes().matters()
                && route.from().isSoftDeletable()
                && (guardsAllSources || route.from().hasTrash() || route.to().hasTrash());
    }
}

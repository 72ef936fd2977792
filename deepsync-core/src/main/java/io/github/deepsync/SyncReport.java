package io.github.deepsync;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a cascade did. {@code toString()} tells it edge by edge, for people to read:
 *
 * <pre>
 * Site -&gt; User via Site.users: 900 updated (active = false) [1, 2, 3, 4, 5, ...], 100 held back [10, 20, 30, 40, 50, ...]
 * </pre>
 */
public interface SyncReport {

    /** How many rows of a type and its subtypes the cascade changed. The rows that it started from are not counted. */
    long count(Class<?> type);

    /** The steps, in the order in which they first ran. A row that changed in two ways counts in two steps. */
    List<Step> steps();

    /**
     * One kind of change, over one edge.
     *
     * @param edge the edge, for people to read
     * @param kind what was done
     * @param entityType the type of the rows
     * @param property the attribute written, if the kind is {@code UPDATED} or {@code ROLLED_UP}
     * @param changed how many rows changed
     * @param heldBack how many rows were left as they were because their sources disagreed
     * @param changedIds the ids of a few changed rows; none where one statement changed them without reading them
     * @param heldBackIds the ids of a few rows that were held back
     */
    record Step(
            String edge,
            ChangeKind kind,
            Class<?> entityType,
            @Nullable String property,
            long changed,
            long heldBack,
            List<Object> changedIds,
            List<Object> heldBackIds) {}
}

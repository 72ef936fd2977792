package io.github.deepsync.internal.settings;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * Which fast paths are on, and where each starts or stops. These are no properties: tests and the benchmark declare a bean of
 * this type, and applications get {@link #DEFAULT}.
 *
 * @param mostLoaded the most loaded entities that are written by key before an unread sweep. With more, little would be gained.
 * @param mostSweepValues the most different values among the sources for which a sweep each beats reading the rows
 * @param countSweepWithin with fewer rows than this left to the limit, an unread sweep is counted first, which is cheaper than
 *     rolling it back
 * @param mostDeltaRows beyond so many changed rows, a recount costs little more than reading them twice
 * @param readAheadNarrowness a hierarchy is read ahead once the square of its depth is this many times its width
 * @param readAheadRows the most rows that one recursive query finds
 * @param mostDecidingVotes the most parents for which a search each beats reading all their voters
 * @param rowsPerValue a statement for each different value is fastest while it has about this many rows to write
 * @param manyRows beyond so many rows, only the changed links of a set are read, a level of a hierarchy is swept, rows
 *     that have just been swept are not read again, and the foreign keys that a flush has read are not kept
 */
public record FastPaths(
        Set<FastPath> enabled,
        int mostLoaded,
        int mostSweepValues,
        long countSweepWithin,
        int mostDeltaRows,
        int readAheadNarrowness,
        int readAheadRows,
        int mostDecidingVotes,
        int rowsPerValue,
        int manyRows) {
    public static final FastPaths DEFAULT =
            new FastPaths(Set.of(FastPath.values()), 1_000, 8, 1_000_000, 1_000, 3, 10_000, 8, 200, 100);

    public boolean uses(FastPath path) {
        return enabled.contains(path);
    }

    public FastPaths without(FastPath... paths) {
        Set<FastPath> remaining = EnumSet.noneOf(FastPath.class);
        remaining.addAll(enabled);
        List.of(paths).forEach(remaining::remove);
        return new FastPaths(
                remaining,
                mostLoaded,
                mostSweepValues,
                countSweepWithin,
                mostDeltaRows,
                readAheadNarrowness,
                readAheadRows,
                mostDecidingVotes,
                rowsPerValue,
                manyRows);
    }
}

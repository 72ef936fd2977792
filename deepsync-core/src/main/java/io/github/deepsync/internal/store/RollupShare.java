package io.github.deepsync.internal.store;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What some rows give to the roll-ups of one parent.
 *
 * @param subtotals one for each roll-up that was asked for
 * @param exceedsRecountLimit whether the parent has too many children in all to count them at every change
 */
public record RollupShare(List<Subtotal> subtotals, boolean exceedsRecountLimit) {
    /** The share of these rows and some others. */
    public RollupShare plus(RollupShare other, List<RollupChannel> rollups) {
        return new RollupShare(
                merge(subtotals, other.subtotals, rollups), exceedsRecountLimit || other.exceedsRecountLimit);
    }

    /** The subtotals of two sets of rows together, one for each roll-up. */
    public static List<Subtotal> merge(List<Subtotal> some, List<Subtotal> others, List<RollupChannel> rollups) {
        return IntStream.range(0, rollups.size())
                .mapToObj(i -> rollups.get(i).aggregator().merge(some.get(i), others.get(i)))
                .toList();
    }
}

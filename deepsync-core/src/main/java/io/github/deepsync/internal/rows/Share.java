package io.github.deepsync.internal.rows;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What some rows give to the roll-ups of one parent.
 *
 * @param subtotals one for each roll-up that was asked for
 * @param crowded whether the parent has too many children in all to count them at every change
 */
public record Share(List<Subtotal> subtotals, boolean crowded) {
    /** The share of these rows and some others. */
    public Share plus(Share other, List<RollupChannel> rollups) {
        return new Share(
                IntStream.range(0, rollups.size())
                        .mapToObj(i -> rollups.get(i).aggregator().merge(subtotals.get(i), other.subtotals.get(i)))
                        .toList(),
                crowded || other.crowded);
    }
}

package io.github.deepsync.internal.store;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads what rows give to roll-ups, and how large their parents are. */
public interface TotalReader {
    /** The aggregates of roll-ups with one route, over the live sources of each target that has some. */
    Map<Key, List<Subtotal>> subtotals(List<RollupChannel> rollups, Route route, Collection<Key> targets);

    /** The subtotal of a roll-up over the live sources along all its routes, for each target that has some. */
    Map<Key, Subtotal> subtotalsAcrossTypes(RollupChannel rollup, Collection<Key> targets);

    /** What these sources alone give to the roll-ups of each parent. They hold the route's foreign key. */
    Map<Key, RollupShare> shares(List<RollupChannel> rollups, Route route, Collection<Key> sources);

    /** What each of these rows that exists gives to the roll-ups of any parent, for each link that it has to it. */
    Map<Key, List<Subtotal>> terms(List<RollupChannel> rollups, Route route, Collection<Key> sources);

    /** Those of these parents that have too many children along a route to be counted anew at every change. */
    Set<Key> largeAmong(Route route, Collection<Key> parents);

    /** Whether some such parent is among the first that a route leads to from these rows. */
    boolean reachesLarge(Route route, Collection<Key> sources);
}

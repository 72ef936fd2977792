package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.RollupShare;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The rows and links of one route that have changed, and what they gave to its roll-ups before. */
public final class Baseline {
    public final List<RollupChannel> rollups;

    public final Set<Key> rows = new HashSet<>();

    /** Those of them that have been removed physically. */
    public final Set<Key> gone = new HashSet<>();

    /** Over a foreign key, what those rows gave to each parent. */
    public final Map<Key, RollupShare> shares = new HashMap<>();

    /** Over a join table, what each of those rows gave for one link. A new row is missing. */
    public final Map<Key, List<Subtotal>> terms = new HashMap<>();

    /** Over a join table, how many more times each link from a row to a parent is stored than before. */
    public final Map<Link, Integer> links = new HashMap<>();

    Baseline(List<RollupChannel> rollups) {
        this.rollups = rollups;
    }

    public Route route() {
        return rollups.get(0).routes().get(0);
    }

    /** The position of a roll-up's subtotal in a share or a term, or -1 if it does not follow by deltas. */
    public int indexOf(RollupChannel rollup) {
        for (int index = 0; index < rollups.size(); index++) {
            if (rollups.get(index).property().equals(rollup.property())) {
                return index;
            }
        }
        return -1;
    }

    int size() {
        return rows.size() + links.size();
    }

    void addShares(Map<Key, RollupShare> more) {
        more.forEach((parent, share) -> shares.merge(parent, share, (first, second) -> first.plus(second, rollups)));
    }

    /** Takes in another's rows and links, unless some row is in both. Returns whether it did. */
    boolean absorb(Baseline other) {
        if (!Collections.disjoint(rows, other.rows)) {
            return false;
        }
        rows.addAll(other.rows);
        addShares(other.shares);
        terms.putAll(other.terms);
        other.links.forEach((link, more) -> links.merge(link, more, Integer::sum));
        return true;
    }
}

package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.RollupShare;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowReader;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the rows that a cascade changes gave to their parents' roll-ups beforehand, as the database had it under their locks. A roll-up
 * can then follow by a delta, provided that every change which concerns it is accounted for here.
 */
public final class RollupBaselines {
    private final Map<Route, Baseline> baselines = new HashMap<>();

    private final Set<Property> unaccounted = new HashSet<>();

    private final GroupedKeys<Property> doubted = new GroupedKeys<>();

    private boolean paused;

    /** Notes a new row, whose baseline is empty. */
    public void inserted(Route route, List<RollupChannel> rollups, Key key, Settings settings) {
        Baseline baseline = baselineOf(route, rollups);
        if (baseline.size() < mostRows(settings)) {
            baseline.rows.add(key);
        }
    }

    /** Notes that a link in a join table, from a row to its parent, is stored so many more times than before. */
    public void relinked(Route route, List<RollupChannel> rollups, Link link, int more, Settings settings) {
        Baseline baseline = baselineOf(route, rollups);
        if (baseline.size() < mostRows(settings)) {
            baseline.links.merge(link, more, Integer::sum);
        } else {
            rollups.forEach(this::close);
        }
    }

    /**
     * Reads what rows give, before they are written.
     *
     * @param locked false if they are yet to be locked, which is not worth it under parents that will be counted anyway
     */
    public void readBefore(
            Route route,
            List<RollupChannel> rollups,
            Collection<Key> keys,
            boolean locked,
            RowAccess access,
            Settings settings) {
        Baseline baseline = baselineOf(route, rollups);
        List<Key> fresh = keys.stream()
                .filter(key -> !baseline.rows.contains(key))
                .limit(mostRows(settings) + 1L)
                .toList();
        if (fresh.isEmpty() || baseline.size() + fresh.size() > mostRows(settings)) {
            return;
        }
        RowReader reader = access.reader();
        boolean joinTable = route.relationship().isJoinTable();
        if (joinTable
                ? !reader.totals().reachesLarge(route, fresh)
                : !locked && areAllSmall(reader.totals().shares(rollups, route, fresh))) {
            return;
        }
        if (!locked) {
            access.locker().lock(route.from(), fresh);
        }
        baseline.rows.addAll(fresh);
        if (joinTable) {
            baseline.terms.putAll(reader.totals().terms(rollups, route, fresh));
        } else {
            baseline.addShares(reader.totals().shares(rollups, route, fresh));
        }
    }

    /** Takes over what a flush has read. */
    public void absorb(RollupBaselines flushed) {
        unaccounted.addAll(flushed.unaccounted);
        doubted.addAll(flushed.doubted);
        flushed.baselines.forEach((route, other) -> {
            Baseline own = baselines.putIfAbsent(route, other);
            if (own != null && !own.absorb(other)) {
                other.rollups.forEach(this::close);
            }
        });
    }

    /** Notes rows that give nothing any more, and need not be read to find that out. */
    public void destroyed(EntityType type, Set<Key> keys) {
        baselines.forEach((route, baseline) -> {
            if (route.from().equals(type)) {
                baseline.gone.addAll(Lists.filter(baseline.rows, keys::contains));
            }
        });
    }

    /** No baseline is read while rows may hold changes that are yet to be announced, as in the middle of a flush or of a cycle. */
    public void pause(boolean paused) {
        this.paused = paused;
    }

    /** Whether a baseline that is read now could still serve a roll-up. */
    public boolean isOpen(RollupChannel rollup) {
        return !paused && !unaccounted.contains(rollup.property());
    }

    /** Sources of a roll-up have been written. One that was not read before leaves the delta unknown. */
    void sourcesChanged(RollupChannel rollup, Route route, Collection<Key> keys) {
        Baseline baseline = baselines.get(route);
        if (baseline == null || !baseline.rows.containsAll(keys)) {
            close(rollup);
        }
    }

    /** These parents' stored totals may be out of date, so they are recounted instead of taking a delta. */
    public void requireRecount(RollupChannel rollup, Collection<Key> parents) {
        doubted.addAll(rollup.property(), parents);
    }

    /** From now on a roll-up is counted anew, for the rest of the cascade. */
    public void close(RollupChannel rollup) {
        unaccounted.add(rollup.property());
    }

    /** The baseline of a roll-up, if it has every one of its sources that has changed. */
    public @Nullable Baseline explaining(RollupChannel rollup) {
        Baseline baseline = baselines.get(rollup.routes().get(0));
        return baseline == null
                        || baseline.size() == 0
                        || baseline.indexOf(rollup) < 0
                        || unaccounted.contains(rollup.property())
                ? null
                : baseline;
    }

    /** Whether the baseline of a roll-up could spare some parent a recount. */
    public boolean mayFollow(RollupChannel rollup) {
        Baseline baseline = explaining(rollup);
        return baseline != null && !areAllSmall(baseline.shares);
    }

    public boolean needsRecount(RollupChannel rollup, Key parent) {
        return doubted.contains(rollup.property(), parent);
    }

    /** False if there are none to tell by. */
    private static boolean areAllSmall(Map<Key, RollupShare> shares) {
        return !shares.isEmpty() && !Lists.any(shares.values(), RollupShare::exceedsRecountLimit);
    }

    private static int mostRows(Settings settings) {
        return settings.fastPaths().uses(FastPath.DELTAS) ? settings.fastPaths().mostDeltaRows() : 0;
    }

    private Baseline baselineOf(Route route, List<RollupChannel> rollups) {
        return baselines.computeIfAbsent(route, unused -> new Baseline(rollups));
    }
}

package io.github.deepsync.internal.engine.agenda;

import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.settings.Settings;
import io.github.deepsync.internal.store.RollupShare;
import io.github.deepsync.internal.store.RowAccess;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the rows that a cascade changes gave to their parents' roll-ups beforehand, as the database had it under their
 * locks. A roll-up can then follow by a delta, provided that every change which concerns it is accounted for here.
 */
public final class RollupBaselines {

    private final Map<Route, Account> accounts = new HashMap<>();
    private final Set<Property> unaccounted = new HashSet<>();
    private final GroupedKeys<Property> doubted = new GroupedKeys<>();
    private boolean paused;

    /** The changed rows of one route, and what they gave to each parent. */
    public static final class Account {
        public final List<RollupChannel> rollups;
        public final Set<Key> rows = new HashSet<>();
        public final Map<Key, RollupShare> before = new HashMap<>();

        private Account(List<RollupChannel> rollups) {
            this.rollups = rollups;
        }

        private void add(Collection<Key> keys, Map<Key, RollupShare> shares) {
            rows.addAll(keys);
            shares.forEach(
                    (parent, share) -> before.merge(parent, share, (first, second) -> first.plus(second, rollups)));
        }
    }

    /** Notes a new row, whose baseline is empty. */
    public void inserted(Route route, List<RollupChannel> rollups, Key key, Settings settings) {
        Account account = accountOf(route, rollups);
        if (account.rows.size() < mostRows(settings)) {
            account.rows.add(key);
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
        Account account = accountOf(route, rollups);
        List<Key> fresh = keys.stream()
                .filter(key -> !account.rows.contains(key))
                .limit(mostRows(settings) + 1L)
                .toList();
        if (account.rows.size() + fresh.size() > mostRows(settings)) {
            return;
        }
        if (!locked) {
            Collection<RollupShare> glance =
                    access.reader().totals().shares(rollups, route, fresh).values();
            if (!glance.isEmpty() && glance.stream().noneMatch(RollupShare::exceedsRecountLimit)) {
                return;
            }
            access.locker().lock(route.from(), fresh);
        }
        account.add(fresh, access.reader().totals().shares(rollups, route, fresh));
    }

    /** Takes over what a flush has read. */
    public void absorb(RollupBaselines flushed) {
        flushed.accounts.forEach((route, other) -> {
            Account account = accountOf(route, other.rollups);
            if (Collections.disjoint(account.rows, other.rows)) {
                account.add(other.rows, other.before);
            } else {
                other.rollups.forEach(this::close);
            }
        });
    }

    /** No baseline is read while rows may hold changes that are yet to be announced, as in the middle of a flush or of a cycle. */
    public void pause(boolean paused) {
        this.paused = paused;
    }

    public boolean isPaused() {
        return paused;
    }

    /** Sources of a roll-up have been written. One that was not read before leaves the delta unknown. */
    void sourcesChanged(RollupChannel rollup, Route route, Collection<Key> keys) {
        Account account = accounts.get(route);
        if (account == null || !account.rows.containsAll(keys)) {
            close(rollup);
        }
    }

    /** These parents' stored totals may be out of date, so they are recounted instead of taking a delta. */
    void requireRecount(RollupChannel rollup, Collection<Key> parents) {
        doubted.addAll(rollup.property(), parents);
    }

    /** From now on a roll-up is counted anew, for the rest of the cascade. */
    public void close(RollupChannel rollup) {
        unaccounted.add(rollup.property());
    }

    /** The baselines of a roll-up, if every one of its sources that has changed has one. */
    public @Nullable Account explaining(RollupChannel rollup) {
        Account account = accounts.get(rollup.routes().get(0));
        return account == null
                        || account.rows.isEmpty()
                        || !account.rollups.contains(rollup)
                        || unaccounted.contains(rollup.property())
                ? null
                : account;
    }

    /** Whether the baselines of a roll-up could spare some parent a recount. */
    public boolean mayFollow(RollupChannel rollup) {
        Account account = explaining(rollup);
        return account != null
                && (account.before.isEmpty()
                        || account.before.values().stream().anyMatch(RollupShare::exceedsRecountLimit));
    }

    public boolean needsRecount(RollupChannel rollup, Key parent) {
        return doubted.contains(rollup.property(), parent);
    }

    private static int mostRows(Settings settings) {
        return settings.fastPaths().uses(FastPath.DELTAS) ? settings.fastPaths().mostDeltaRows() : 0;
    }

    private Account accountOf(Route route, List<RollupChannel> rollups) {
        return accounts.computeIfAbsent(route, unused -> new Account(rollups));
    }
}

package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.DeleteRestrictedException;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.LinkChange;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Ends the deletes of a cascade, once all are decided: checks {@code RESTRICT}, then removes the doomed rows. */
record RemovalStep(CascadeContext context, DeleteState state, DeleteEffects effects) {

    void run() {
        state.restricted.drain(this::requireNoLiveTargets);
        if (state.awaitsRemoval()) {
            state.doomed.forEach((type, keys) -> {
                context.heap().hold(Footprint.ofAll(keys, Footprint::asObject));
                effects.linkEntitiesChanged(type, keys, false);
                // The subclasses at the far end of a join table have a route each, and cutting one cuts them all.
                context.graph().routesFrom(type).forEach(route -> announceLostLinks(route, keys));
                context.graph().routesFrom(type).forEach(route -> cutLinks(route, keys));
            });
            new RemovalOrder(context, state).removeAll();
        }
    }

    void requireRemovable() {
        state.restricted.drain(this::requireNoLiveTargets);
        state.doomed.forEach((type, keys) -> context.graph().routesFrom(type).stream()
                .filter(Route::endsAtKeyHolder)
                .forEach(route -> {
                    boolean cleared = route.relationship().kind() == Relationship.Kind.OPTIONAL_KEY
                            && context.graph().cascadesDeletes(route.relationship());
                    boolean cascaded =
                            context.graph().storage().databaseCascades().contains(route);
                    Set<Key> remaining = cleared || cascaded ? Set.of() : remaining(route, keys);
                    if (!remaining.isEmpty()) {
                        throw new DeleteRestrictedException(describe(route.to(), remaining) + " refers to it");
                    }
                }));
    }

    private Set<Key> remaining(Route route, Set<Key> doomed) {
        Set<Key> remaining = context.reader().reach(route, doomed, Liveness.ANY);
        remaining.removeIf(key -> state.doomed.contains(route.to(), key));
        return remaining;
    }

    private void requireNoLiveTargets(Route route, Set<Key> sources) {
        Set<Key> targets = new TreeSet<>();
        context.reader().links(route, sources, Liveness.LIVE).forEach(link -> targets.add(link.to()));
        List<Key> severed = state.severedAlong(route).stream().map(Link::to).toList();
        context.reader().read(route.to(), severed).stream()
                .filter(StoredRow::live)
                .forEach(row -> targets.add(row.key()));
        targets.removeIf(key -> state.doomed.contains(route.to(), key));
        if (!targets.isEmpty()) {
            throw new DeleteRestrictedException("Cannot delete " + describe(route.from(), sources) + ": "
                    + context.graph().describe(route) + " says onDelete = RESTRICT, and "
                    + describe(route.to(), targets)
                    + " is still live. Delete those rows first, or link them elsewhere.");
        }
    }

    private void announceLostLinks(Route route, Set<Key> doomed) {
        Relationship relationship = route.relationship();
        if (context.graph().followsLinks(relationship) || context.counts().reportsLinksOf(relationship)) {
            List<Link> lost = context.reader().links(route, doomed, Liveness.ANY).stream()
                    // A link between two doomed rows is met from both ends.
                    .filter(link -> route.fromLeft()
                            || (relationship.isJoinTable() && !route.to().equals(route.from()))
                            || !state.doomed.contains(route.to(), link.to()))
                    .map(link -> route.fromLeft() ? link : link.reverse())
                    .toList();
            context.writes().relinked(new LinkChange(relationship, List.of(), lost));
        }
    }

    private void cutLinks(Route route, Set<Key> doomed) {
        Relationship relationship = route.relationship();
        if (context.graph().endsAtReadKey(route)) {
            List<Key> holders = StoredRow.keys(context.access().locker().lock(route.to(), remaining(route, doomed)));
            context.graph()
                    .storage()
                    .nullableKeys()
                    .getOrDefault(relationship, List.of())
                    .forEach(key -> context.agenda().changed(key, holders, input -> true));
        }
        if (relationship.isJoinTable()) {
            context.access().writer().dropLinks(route, losingJoinRows(route, doomed));
        } else if (route.endsAtKeyHolder() && context.graph().cascadesDeletes(relationship)) {
            clearKeys(route, doomed);
        } else if (context.graph().keepsLinksOfDeleted(route)) {
            List<StoredRow> holders = context.access().locker().lock(route.to(), remaining(route, doomed));
            effects.clearKey(route, StoredRow.keys(StoredRowList.where(holders, row -> !row.live())));
        }
    }

    /** What Hibernate removes keeps its join rows to live rows, and so is refused as it would be without DeepSync. */
    private List<Key> losingJoinRows(Route route, Set<Key> doomed) {
        Set<Key> keeping = new KeySet();
        if (!context.graph().cascadesDeletes(route.relationship())) {
            List<Key> held = doomed.stream()
                    .filter(key ->
                            state.heldRows.contains(route.from(), key) || state.linkedByOthers.contains(route, key))
                    .toList();
            if (!context.graph().keepsLinksOfDeleted(route)) {
                keeping.addAll(held);
            } else {
                // Each subclass at the far end has a route of its own over the same join table.
                context.graph().routesFrom(route.from()).stream()
                        .filter(route::isAlong)
                        .forEach(each -> context.reader()
                                .links(each, held, Liveness.LIVE)
                                .forEach(link -> keeping.add(link.from())));
            }
        }
        return doomed.stream().filter(key -> !keeping.contains(key)).toList();
    }

    private void clearKeys(Route route, Set<Key> doomed) {
        Set<Key> remaining = remaining(route, doomed);
        if (remaining.isEmpty()) {
            return;
        }
        if (route.relationship().kind() == Relationship.Kind.REQUIRED_KEY) {
            throw new DeleteRestrictedException(
                    "Cannot physically delete " + describe(route.from(), doomed) + ": "
                            + describe(route.to(), remaining) + " would remain, and its foreign key ("
                            + context.graph().describe(route) + ") cannot be null. "
                            + (state.purged.isEmpty()
                                    ? "Call DeepSync.purge to remove those rows too, delete softly, or make the key nullable."
                                    : "Those rows have other sources: purge them first, say onDelete = ALWAYS, or make the key nullable."));
        }
        effects.clearKey(route, StoredRow.keys(context.access().locker().lock(route.to(), remaining)));
    }

    private static String describe(EntityType type, Collection<Key> keys) {
        return type + " " + IdFormat.of(keys);
    }
}

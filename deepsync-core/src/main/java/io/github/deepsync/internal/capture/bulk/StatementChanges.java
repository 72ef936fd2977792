package io.github.deepsync.internal.capture.bulk;

import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.engine.LockPlan;
import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.store.LinkChange;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.StoredRow;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Records what a bulk statement has done, as a flush would have recorded the same changes to entities. */
record StatementChanges(SyncGraph graph, SessionState state, CascadeTrigger trigger, RowAccess access) {

    /** Reads what locked rows give to the roll-ups of large parents, before they are written. */
    void readShares(WatchedAttributes watched, List<Key> keys) {
        if (!state.isCascading()) {
            watched.deltaRollups()
                    .forEach((route, rollups) ->
                            changes().baselines.readBefore(route, rollups, keys, true, access, trigger.settings()));
        }
    }

    void edited(Property property, Collection<Key> keys) {
        if (graph.keeperOf(property).isPresent()) {
            keep(changes().doubted, property, keys);
        } else if (graph.uses(property)) {
            keep(changes().edited, property, keys);
            if (graph.channelsOf(property.owner(), PropertyChannel.class)
                    .anyMatch(channel -> channel.property().equals(property))) {
                keep(changes().pinned, property, keys);
            }
        }
    }

    void marked(EntityType type, StoredRow before, StoredRow after) {
        keep(changes().markedDirectly, type, List.of(after.key()));
        if (before.live() && !after.live()) {
            changes().softDeleted(type, after.key());
        } else if (!before.live() && after.live()) {
            changes().restored(type, after.key());
        }
    }

    /** Takes the rows in which anything has changed, and those that have a new version. */
    void updated(WatchedAttributes watched, Collection<Key> changed, Collection<Key> stamped) {
        if (watched.passesOnAnyChange()) {
            keep(changes().updated, watched.type(), changed);
        }
        if (!graph.channelsOf(watched.type()).isEmpty()) {
            keep(changes().stamped, watched.type(), stamped);
        }
    }

    void inserted(WatchedAttributes watched, List<Key> keys) {
        EntityType type = watched.type();
        RowReader reader = access.reader();
        for (List<Key> batch : Batches.of(keys, trigger.settings().batchSize())) {
            keep(changes().inserted, type, batch);
            keep(changes().stamped, type, batch);
            for (WatchedAttributes.WrittenLink link : watched.links()) {
                changes().unknownSources.add(link.route().reverse());
                relinked(watched, link.route(), List.of(), reader.links(link.route(), batch, Liveness.ANY));
            }
            watched.storedLinks()
                    .forEach(stored -> storedLinksChanged(new LinkChange(
                            stored, reader.linksStoredIn(stored, type, batch, Liveness.LIVE), List.of())));
        }
    }

    /** Takes the links that some rows had along a route and have now. Returns those of the rows whose links differ. */
    Collection<Key> relinked(WatchedAttributes watched, Route route, List<Link> before, List<Link> after) {
        LinkChange change =
                LinkChange.between(route.relationship(), leftToRight(route, before), leftToRight(route, after));
        List<Key> owners = change.endsOf(route.reverse());
        if (!owners.isEmpty() && Lists.any(watched.links(), link -> link.route().equals(route))) {
            LockPlan plan = new LockPlan(graph, trigger.settings());
            change.endsOf(route).forEach(end -> plan.relinks(route, end));
            plan.execute(access);

            if (trigger.guards(route.reverse())) {
                keep(changes().moved, watched.type(), owners);
            }
            if (trigger.guards(route)) {
                keep(
                        changes().moved,
                        route.to(),
                        new LinkChange(route.relationship(), change.added(), List.of()).endsOf(route));
            }
            record(change);
        }
        return owners;
    }

    /** Takes the links that have changed with rows whose table is also a join table. */
    void storedLinksChanged(LinkChange change) {
        if (!change.added().isEmpty() || !change.removed().isEmpty()) {
            record(change);
        }
    }

    private void record(LinkChange change) {
        Route route = change.relationship().leftToRight();
        if (!graph.followsLinks(change.relationship()) && !trigger.reportsLinksOf(route)) {
            return;
        }
        List<Key> ends = change.endsOf(route);
        access.heap().keep(ends.size() * (long) Footprint.RECORD + 2 * Footprint.ofAll(ends, Footprint::asObject));
        changes().links.add(change);
        if (change.relationship().isJoinTable()) {
            // A delta would need to know who had locked the parents first.
            Stream.of(route, route.reverse())
                    .forEach(each -> graph.deltas().along(each).forEach(changes().baselines::close));
        }
    }

    private static List<Link> leftToRight(Route route, List<Link> links) {
        return route.fromLeft() ? links : Lists.map(links, Link::reverse);
    }

    private <G> void keep(GroupedKeys<G> into, G group, Collection<Key> keys) {
        access.heap().keep(Footprint.ofAll(keys, Footprint::inSet));
        into.addAll(group, keys);
    }

    private FlushChanges changes() {
        return state.backlog().changes;
    }
}

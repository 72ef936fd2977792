package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.FlushState;
import io.github.deepsync.internal.capture.state.LinkEnds;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.engine.LockPlan;
import io.github.deepsync.internal.graph.Channel;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Schema;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.FlushEntityEvent;
import org.jspecify.annotations.Nullable;

/** Looks at what a flush is about to write, and plans the locks and reads that must come first. */
public final class PreFlushInspector {

    private static final int[] NOTHING = {};

    private final SyncGraph graph;
    private final CascadeTrigger trigger;
    private final LinkEnds ends;
    private final LinkReads linkReads;
    private final Map<Route, Boolean> onlyAggregated = new ConcurrentHashMap<>();

    public PreFlushInspector(SyncGraph graph, Schema schema, CascadeTrigger trigger) {
        this.graph = graph;
        this.trigger = trigger;
        this.ends = new LinkEnds(schema);

        this.linkReads = new LinkReads(schema, trigger);
    }

    /** Whether the links of a relationship that come and go are of interest. */
    boolean watches(Route route) {
        return graph.followsLinks(route.relationship()) || trigger.reportsLinksOf(route);
    }

    /** Whether only roll-ups over a new row care for its reference. They find their way from the row, so no link is read. */
    boolean isOnlyAggregated(Route route) {
        return !trigger.reportsLinksOf(route) && onlyAggregated.computeIfAbsent(route, this::feedsOnlyRollups);
    }

    private boolean feedsOnlyRollups(Route route) {
        return route.reverse().endsAtKeyHolder()
                && graph.storage().withTwins(route).size() == 1
                && Lists.all(
                        graph.channelsAlong(route),
                        channel -> channel instanceof RollupChannel || !channel.followsLinks())
                && !Lists.any(graph.channelsAlong(route.reverse()), Channel::followsLinks);
    }

    /** Returns whether what the flush does to this entity can start a cascade. */
    boolean plan(SessionState state, WatchedAttributes watched, FlushEntityEvent event) {
        EntityEntry entry = event.getEntityEntry();
        if (entry.getStatus() == Status.DELETED) {
            // Hibernate 7 gives no values for an immutable entity.
            planRemoval(state, watched, event, Objects.requireNonNull(entry.getDeletedState()));
            return true;
        }
        boolean cascades = !entry.isExistsInDatabase();
        if (cascades && !HibernateInternals.isPendingId(entry.getId())) {
            state.transaction().resources().facts().inserts(watched.type(), keyOf(state, watched, entry));
        }
        @Nullable Object[] values = event.getPropertyValues();
        if (values == null) {
            return cascades;
        }
        if (!entry.isExistsInDatabase()) {
            noteNewRow(state, watched, event.getEntity(), values);
        }
        int[] dirty = Objects.requireNonNullElse(event.getDirtyProperties(), NOTHING);
        if (dirty.length > 0 && entry.isExistsInDatabase()) {
            cascades = readsRow(state, watched, event, values) || watched.canCascade(dirty);
            if (cascades) {
                locks(state).changes(watched.type(), keyOf(state, watched, entry));
            } else {
                locks(state).writes(watched.type(), keyOf(state, watched, entry));
            }
            if (watched.changesShare(dirty)) {
                state.requireFlush().unreadShares.add(watched, keyOf(state, watched, entry));
            }
            if (watched.rewritesMarker(entry.getLoadedState(), values, dirty)) {
                checkMarker(state, watched, entry);
            }
        }
        for (WatchedAttributes.WrittenLink link : watched.links()) {
            cascades |= planLink(state, watched, event, link, values, dirty);
        }
        if (watched.passesOnAnyChange()
                && entry.isExistsInDatabase()
                && ends.hasChangedCollection(state.session, entry, values)) {
            locks(state).changes(watched.type(), keyOf(state, watched, entry));
            state.requireFlush().collectionOwners.add(watched.type(), keyOf(state, watched, entry));
            return true;
        }
        return cascades;
    }

    /** Has a row read before it is written, if only that can tell what the write changes. */
    private boolean readsRow(
            SessionState state, WatchedAttributes watched, FlushEntityEvent event, @Nullable Object[] values) {
        if (watched.storedLinks().isEmpty() && watched.indirectSources().isEmpty()) {
            return false;
        }
        Key key = keyOf(state, watched, event.getEntityEntry());
        locks(state).watches(watched.type(), key);
        state.requireFlush().unreadRows.add(watched, key);
        for (WatchedAttributes.WrittenLink link : watched.links()) {
            if (graph.endsFollowedLink(link.route())) {
                link.attributes().forEach(attribute -> ends.of(
                                state.session,
                                link.route(),
                                attribute,
                                attribute.of(
                                        event.getEntity(),
                                        values,
                                        watched.entity().persister()))
                        .forEach(end -> locks(state).relinks(link.route(), end)));
            }
        }
        return true;
    }

    /**
     * Notes the rows that a new one refers to, and returns those that the transaction has not met before. An identity insert
     * does not wait for a flush, so they are kept apart.
     */
    GroupedKeys<Route> noteNewRow(
            SessionState state, WatchedAttributes watched, Object entity, @Nullable Object[] values) {
        GroupedKeys<Route> fresh = new GroupedKeys<>();
        for (WatchedAttributes.WrittenLink link : watched.links()) {
            if (link.collection()) {
                continue;
            }
            for (Attribute attribute : link.attributes()) {
                for (Key key : ends.of(
                        state.session,
                        link.route(),
                        attribute,
                        attribute.of(entity, values, watched.entity().persister()))) {
                    if (state.transaction().knownEnds.add(link.route(), key)) {
                        fresh.add(link.route(), key);
                    }
                }
            }
        }
        state.backlog().unlockedEnds.addAll(fresh);
        return fresh;
    }

    private LockPlan locks(SessionState state) {
        FlushState flush = state.requireFlush();
        if (flush.locks == null) {
            flush.locks = new LockPlan(graph, trigger.settings());
        }
        return flush.locks;
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean planLink(
            SessionState state,
            WatchedAttributes watched,
            FlushEntityEvent event,
            WatchedAttributes.WrittenLink link,
            @Nullable Object[] values,
            int[] dirty) {
        EntityEntry entry = event.getEntityEntry();
        boolean any = false;
        for (Attribute attribute : link.attributes()) {
            if (attribute.isInId()) {
                continue;
            }
            Object value = attribute.in(values);
            Object former = entry.getLoadedState() == null ? value : attribute.in(entry.getLoadedState());
            boolean changed = attribute.mapping().isPluralAttributeMapping()
                    ? LinkEnds.isChanged(state.session, value, former)
                    : WatchedAttributes.contains(dirty, attribute);
            if (changed) {
                Set<Key> now = ends.of(state.session, link.route(), attribute, value);
                Set<Key> then = ends.formerly(state.session, link.route(), attribute, former);
                Key owner = keyOf(state, watched, entry);
                Set<Key> differing = LinkEnds.difference(now, then);
                relink(state, link.route(), owner, entry.isExistsInDatabase(), differing);
                if (entry.isExistsInDatabase() && watches(link.route())) {
                    linkReads.plan(state, link.route(), owner, value == former ? value : null);
                }

                now.stream().filter(key -> !then.contains(key)).forEach(key -> gain(state, link.route(), owner, key));
                any = true;
            }
        }
        return any;
    }

    private void gain(SessionState state, Route route, Key owner, Key other) {
        locks(state).gains(route, other);
        if (trigger.guards(route)) {
            state.requireFlush().moved.add(route.to(), other);
        }
        if (trigger.guards(route.reverse())) {
            state.requireFlush().moved.add(route.from(), owner);
        }
    }

    private void relink(SessionState state, Route route, Key owner, boolean stored, Set<Key> others) {
        LockPlan plan = locks(state);
        others.forEach(other -> plan.relinks(route, other));
        if (stored) {
            plan.relinks(route.reverse(), owner);
            state.requireFlush().relinked.add(route, owner);
        }
        if (!watches(route)) {
            return;
        }
        if (stored) {
            plan.watches(route.from(), owner);
            if (route.reverse().endsAtKeyHolder() && Lists.any(graph.channelsAlong(route), Channel::followsLinks)) {
                // The parent that it leaves may be another than the session knows, and must be locked in order too.
                plan.changes(route.from(), owner);
            }
        }
        if (route.endsAtKeyHolder()) {
            // Adding a child takes it from whichever parent had it, perhaps of another subclass.
            graph.routesFrom(route.to()).stream()
                    .filter(route.reverse()::isAlong)
                    .forEach(back -> others.forEach(child -> {
                        plan.watches(route.to(), child);
                        state.requireFlush().unreadLinks.add(back, child);
                    }));
        }
    }

    private void planRemoval(
            SessionState state, WatchedAttributes watched, FlushEntityEvent event, @Nullable Object[] values) {
        EntityType type = watched.type();
        Key key = keyOf(state, watched, event.getEntityEntry());
        LockPlan plan = locks(state);
        plan.changes(type, key);
        state.requireFlush().unreadShares.add(watched, key);
        readsRow(state, watched, event, values);
        if (type.deleteStyle() != DeleteStyle.SOFT_REMOVE) {
            // The database may drop the links that others own, whether or not the mapping says so.
            graph.inputsFrom(type).stream()
                    .filter(input -> input.channel().followsLinks())
                    .forEach(input -> {
                        plan.watches(type, key);
                        state.requireFlush().unreadLinks.add(input.route(), key);
                    });
        }
        if (type.hasFlag() && state.removed.withOwner.contains(event.getEntity())) {
            checkMarker(state, watched, event.getEntityEntry());
        }
        for (WatchedAttributes.WrittenLink link : watched.links()) {
            Route route = link.route();
            Attribute attribute =
                    link.attributes().isEmpty() ? null : link.attributes().get(0);
            Object value = attribute == null
                    ? null
                    : attribute.of(event.getEntity(), values, watched.entity().persister());
            if (attribute != null && link.collection() && (watches(route) || graph.hasDeleteRule(route))) {
                Set<Key> takenOut = ends.takenOut(
                        state.session,
                        route,
                        attribute,
                        value,
                        attribute.in(watched.entity().persister().getValues(event.getEntity())));
                plan.watches(type, key);
                state.requireFlush().unreadLinks.add(route, key);
                state.requireFlush().emptied.add(route, key, takenOut);
            } else if (!link.collection() && watches(route)) {
                plan.watches(type, key);
                state.requireFlush().unreadLinks.add(route, key);
                if (attribute != null) {
                    ends.of(state.session, route, attribute, value).forEach(other -> plan.relinks(route, other));
                }
            }
        }
    }

    private void checkMarker(SessionState state, WatchedAttributes watched, EntityEntry entry) {
        locks(state).watches(watched.type(), keyOf(state, watched, entry));
        state.requireFlush().doubtfulMarkers.add(watched.type(), keyOf(state, watched, entry));
    }

    private static Key keyOf(SessionState state, WatchedAttributes watched, EntityEntry entry) {
        return watched.entity().id().keyOf(entry.getId(), state.session);
    }
}

package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.capture.state.Backlog;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.LinkEnds;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.engine.agenda.FlushChanges;
import io.github.deepsync.internal.engine.agenda.RollupBaselines;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.store.TypedKey;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.jspecify.annotations.Nullable;

/** Records the rows that Hibernate has written. */
public record WriteRecorder(SyncGraph graph, LinkEnds ends, PreFlushInspector inspector, CascadeTrigger trigger) {

    void inserted(SessionState state, WatchedAttributes watched, Key key, @Nullable Object[] values) {
        state.backlog().changes.inserted(watched.type(), key);
        state.transaction().resources().facts().inserts(watched.type(), key);
        watched.storedLinks()
                .forEach(relationship ->
                        state.backlog().links.watchRows(relationship, watched.type(), List.of(key), null));
        for (WatchedAttributes.WrittenLink link : watched.links()) {
            if (!link.collection() && trigger.guards(link.route().reverse())) {
                noteSource(state, watched, link, values);
            }
            if (!inspector.watches(link.route())) {
                continue;
            }
            if (inspector.isOnlyAggregated(link.route())) {
                state.backlog().changes.linksUnread.add(watched.type(), key);
            } else {
                state.backlog().links.watchNew(link.route(), key);
            }
        }
        // A cascade that is under way may count the row, and the next one must not add it again.
        if (!state.isCascading()) {
            watched.deltaRollups()
                    .forEach((route, rollups) ->
                            state.backlog().changes.baselines.inserted(route, rollups, key, trigger.settings()));
        }
    }

    /** A key that Hibernate has not written, or has left null, may have a default. */
    private void noteSource(
            SessionState state,
            WatchedAttributes watched,
            WatchedAttributes.WrittenLink link,
            @Nullable Object[] values) {
        Attribute reference = link.attributes().size() == 1 ? link.attributes().get(0) : null;
        Set<Key> source = reference == null
                        || reference.isInId()
                        || reference.path().contains(".")
                        || !watched.entity().persister().getPropertyInsertability()[reference.stateIndex()]
                ? Set.of()
                : ends.of(state.session, link.route(), reference, reference.in(values));
        FlushChanges changes = state.backlog().changes;
        changes.sourcesOfInserted.addAll(link.route().reverse(), source);
        if (source.isEmpty()) {
            changes.unknownSources.add(link.route().reverse());
        }
    }

    /** Records, for the roll-ups that follow by deltas, that a link to their row is stored so many more times than before. */
    void relinked(SessionState state, Route route, Link link, int more, boolean certain) {
        List<RollupChannel> rollups = graph.deltas().along(route);
        RollupBaselines baselines = state.backlog().changes.baselines;
        if (!certain || state.isCascading()) {
            rollups.forEach(rollup -> baselines.requireRecount(rollup, List.of(link.to())));
        } else if (!rollups.isEmpty()) {
            baselines.relinked(route, rollups, link, more, trigger.settings());
        }
    }

    /**
     * Records an update.
     *
     * @param before null if Hibernate does not know, and then anything may have changed
     */
    void updated(
            SessionState state,
            WatchedAttributes watched,
            Key key,
            @Nullable Object @Nullable [] before,
            @Nullable Object[] after,
            int @Nullable [] dirty) {
        Attribute version = watched.entity().version();
        if (version == null || before == null || !version.requireColumn().same(version.in(before), version.in(after))) {
            state.backlog().changes.stamped.add(watched.type(), key);
        }
        if (watched.cachesStaleValues()) {
            trigger.rowsOf(state).writer().uncache(watched.type(), key);
        }
        if (watched.passesOnAnyChange()) {
            state.backlog().changes.updated.add(watched.type(), key);
        }
        edited(state, watched, key, before, after, dirty);
    }

    /** Records the changes to tracked properties and to the marker. */
    void edited(
            SessionState state,
            WatchedAttributes watched,
            Key key,
            @Nullable Object @Nullable [] before,
            @Nullable Object[] after,
            int @Nullable [] dirty) {
        FlushChanges changes = state.backlog().changes;
        for (WatchedAttributes.Tracked tracked : watched.properties()) {
            if (isChanged(
                    tracked.attribute(),
                    before,
                    after,
                    watched.entity().dynamicUpdate() || before == null ? dirty : null)) {
                changes.edited.add(tracked.property(), key);
                // A new row still receives this flush's changes, unless that could turn its own edit back on it.
                if (tracked.twoWay() || !changes.isInserted(watched.type(), key)) {
                    changes.pinned.add(tracked.property(), key);
                }
            }
        }
        Attribute marker = watched.entity().markerAttribute();
        if (marker != null && isChanged(marker, before, after, dirty)) {
            changes.markedDirectly.add(watched.type(), key);
            Boolean wasLive = wasLive(state, watched, key);
            if (wasLive == null) {
                wasLive = before == null || Marker.meansLive(marker.in(before));
            }
            if (Marker.meansLive(marker.in(after)) && !wasLive) {
                changes.restored(watched.type(), key);
            } else if (!Marker.meansLive(marker.in(after)) && wasLive) {
                changes.softDeleted(watched.type(), key);
            }
        }
    }

    /** Records what a callback changed during a cascade, before that is written. */
    public void editedByCallback(
            SessionState state,
            WatchedAttributes watched,
            Key key,
            @Nullable Object[] before,
            @Nullable Object[] after,
            int[] dirty) {
        Backlog backlog = state.backlog();
        for (WatchedAttributes.WrittenLink link : watched.links()) {
            if (inspector.watches(link.route())
                    && link.attributes().stream().anyMatch(attribute -> WatchedAttributes.contains(dirty, attribute))) {
                backlog.links.readBefore(
                        link.route(), List.of(key), trigger.rowsOf(state).reader(), backlog.changes);
            }
        }
        edited(state, watched, key, before, after, dirty);
    }

    /** A physical delete starts no cascade from here: it was either held back, or shows in the links that went with it. */
    void removed(SessionState state, WatchedAttributes watched, Key key, Object entity) {
        boolean withOwner = state.removed.withOwner.remove(entity);
        if (state.flush != null && state.flush.vetoed.contains(entity)) {
            state.flush.emptied.spare(watched.type(), key);
            return;
        }
        if (watched.type().deleteStyle() == DeleteStyle.PHYSICAL
                && state.backlog().changes.heldDeletes.isEmpty()
                && !state.isCascading()) {
            state.backlog().changes.destroyed.add(watched.type(), key);
        }
        if (watched.type().deleteStyle() != DeleteStyle.SOFT_REMOVE) {
            if (withOwner) {
                state.backlog().changes.removedWithOwner.add(watched.type(), key);
            }
            return;
        }
        state.backlog().changes.softDeleted(watched.type(), key);
        if (Objects.equals(wasLive(state, watched, key), false)) {
            // JPA's cascade also removes a row that is deleted already, which does not change why it is.
            return;
        }
        state.backlog().changes.markedDirectly.add(watched.type(), key);
        if (withOwner) {
            state.backlog().changes.removedWithOwner.add(watched.type(), key);
        }
    }

    /**
     * Hibernate's dirty positions are a hint. They name an embeddable as a whole, and miss what a listener puts in the state.
     *
     * @param written the positions that can have been written, or null for all
     */
    @SuppressWarnings("ReferenceEquality")
    private static boolean isChanged(
            Attribute attribute,
            @Nullable Object @Nullable [] before,
            @Nullable Object[] after,
            int @Nullable [] written) {
        if (written != null && !WatchedAttributes.contains(written, attribute)) {
            return false;
        }
        if (before == null) {
            return true;
        }
        Object former = attribute.in(before);
        Object value = attribute.in(after);
        if (former == value
                || former == LazyPropertyInitializer.UNFETCHED_PROPERTY
                || value == LazyPropertyInitializer.UNFETCHED_PROPERTY) {
            return former != value && value != LazyPropertyInitializer.UNFETCHED_PROPERTY;
        }
        Column column = attribute.column();
        return column == null || !column.same(former, value);
    }

    /** What the marker said before the flush, if that was in doubt. */
    private static @Nullable Boolean wasLive(SessionState state, WatchedAttributes watched, Key key) {
        return state.flush == null ? null : state.flush.wasLive.remove(new TypedKey(watched.type(), key));
    }
}

package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.engine.work.Changes;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.rows.TypedKey;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Marker;
import java.util.List;
import java.util.Objects;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.jspecify.annotations.Nullable;

/** Records the rows that Hibernate has written. */
record Recorder(Planner planner, Host host) {

    void inserted(SessionState state, Tracking tracking, Key key) {
        state.backlog().changes.inserted(tracking.type(), key);
        state.transaction().resources().facts().inserts(tracking.type(), key);
        tracking.storedLinks()
                .forEach(relationship ->
                        state.backlog().links.watchRows(relationship, tracking.type(), List.of(key), null));
        for (Tracking.Written link : tracking.links()) {
            if (!planner.watches(link.route())) {
                continue;
            }
            if (planner.isOnlyAggregated(link.route())) {
                state.backlog().changes.relinkedUnseen(tracking.type(), key);
            } else {
                state.backlog().links.watchNew(link.route(), key);
            }
        }
        // A cascade that is under way may count the row, and the next one must not add it again.
        if (!state.isCascading()) {
            tracking.differences()
                    .forEach((route, rollups) ->
                            state.backlog().changes.contributions.inserted(route, rollups, key, host.settings()));
        }
    }

    /**
     * Records an update.
     *
     * @param before null if Hibernate does not know, and then anything may have changed
     */
    void updated(
            SessionState state,
            Tracking tracking,
            Key key,
            @Nullable Object @Nullable [] before,
            @Nullable Object[] after,
            int @Nullable [] dirty) {
        Attribute version = tracking.entity().version();
        if (version == null || before == null || !version.requireColumn().same(version.in(before), version.in(after))) {
            state.backlog().changes.stamped(tracking.type(), key);
        }
        if (tracking.cachesStaleValues()) {
            host.rowsOf(state).writer().uncache(tracking.type(), key);
        }
        if (tracking.passesOnAnyChange()) {
            state.backlog().changes.updated(tracking.type(), key);
        }
        edited(state, tracking, key, before, after, dirty);
    }

    /** Records the changes to tracked properties and to the marker. */
    void edited(
            SessionState state,
            Tracking tracking,
            Key key,
            @Nullable Object @Nullable [] before,
            @Nullable Object[] after,
            int @Nullable [] dirty) {
        Changes changes = state.backlog().changes;
        for (Tracking.Tracked tracked : tracking.properties()) {
            if (isChanged(
                    tracked.attribute(),
                    before,
                    after,
                    tracking.entity().dynamicUpdate() || before == null ? dirty : null)) {
                changes.edited(tracked.property(), key);
                // A new row still receives this flush's changes, unless that could turn its own edit back on it.
                if (tracked.twoWay() || !changes.isInserted(tracking.type(), key)) {
                    changes.pinned(tracked.property(), key);
                }
            }
        }
        Attribute marker = tracking.entity().markerAttribute();
        if (marker != null && isChanged(marker, before, after, dirty)) {
            changes.markedDirectly(tracking.type(), key);
            Boolean wasLive = wasLive(state, tracking, key);
            if (wasLive == null) {
                wasLive = before == null || Marker.meansLive(marker.in(before));
            }
            if (Marker.meansLive(marker.in(after)) && !wasLive) {
                changes.restored(tracking.type(), key);
            } else if (!Marker.meansLive(marker.in(after)) && wasLive) {
                changes.softDeleted(tracking.type(), key);
            }
        }
    }

    /** Records what a callback changed during a cascade, before that is written. */
    void editedByCallback(
            SessionState state,
            Tracking tracking,
            Key key,
            @Nullable Object[] before,
            @Nullable Object[] after,
            int[] dirty) {
        Backlog backlog = state.backlog();
        for (Tracking.Written link : tracking.links()) {
            if (planner.watches(link.route())
                    && link.attributes().stream().anyMatch(attribute -> Tracking.contains(dirty, attribute))) {
                backlog.links.readBefore(
                        link.route(), List.of(key), host.rowsOf(state).reader(), backlog.changes);
            }
        }
        edited(state, tracking, key, before, after, dirty);
    }

    /** A physical delete needs no record here: it was either held back, or shows in the links that went with it. */
    void removed(SessionState state, Tracking tracking, Key key, Object entity) {
        boolean withOwner = state.removed.withOwner.remove(entity);
        if (state.flush != null && state.flush.vetoed.contains(entity)) {
            state.flush.emptied.spare(tracking.type(), key);
            return;
        }
        if (tracking.type().deleteStyle() != DeleteStyle.SOFT_REMOVE) {
            if (withOwner) {
                state.backlog().changes.removedWithOwner(tracking.type(), key);
            }
            return;
        }
        state.backlog().changes.softDeleted(tracking.type(), key);
        if (Objects.equals(wasLive(state, tracking, key), false)) {
            // JPA's cascade also removes a row that is deleted already, which does not change why it is.
            return;
        }
        state.backlog().changes.markedDirectly(tracking.type(), key);
        if (withOwner) {
            state.backlog().changes.removedWithOwner(tracking.type(), key);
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
        if (written != null && !Tracking.contains(written, attribute)) {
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
    private static @Nullable Boolean wasLive(SessionState state, Tracking tracking, Key key) {
        return state.flush == null ? null : state.flush.wasLive.remove(new TypedKey(tracking.type(), key));
    }
}

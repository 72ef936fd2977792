package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.engine.work.Changes;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.rows.TypedKey;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Marker;
import java.util.Objects;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.jspecify.annotations.Nullable;

/** Records the rows that Hibernate has written. */
final class Recorder {

    private final Planner planner;

    Recorder(Planner planner) {
        this.planner = planner;
    }

    void inserted(SessionState state, Tracking tracking, Key key) {
        state.backlog().changes.inserted(tracking.type(), key);
        for (Tracking.Written link : tracking.links()) {
            if (planner.watches(link.route())) {
                state.backlog().links.watchNew(link.route(), key);
            }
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
        state.backlog().changes.stamped(tracking.type(), key);
        if (tracking.touches()) {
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
        // Hibernate inserts a row as it was at persist(), and updates it if it has changed since. That is still one
        // insert.
        if (!changes.isInserted(tracking.type(), key)) {
            for (Tracking.Tracked tracked : tracking.properties()) {
                Attribute attribute = tracked.attribute();
                if (!isChanged(attribute, before, after, dirty)) {
                    continue;
                }
                if (tracked.rollup()) {
                    changes.overwrote(tracked.property(), key, former(attribute, before));
                } else {
                    changes.edited(tracked.property(), key);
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

    /** A physical delete needs no record here: it was either held back, or shows in the links that went with it. */
    void removed(SessionState state, Tracking tracking, Key key, Object entity) {
        boolean withOwner = state.removed.withOwner.remove(entity);
        if (tracking.type().deleteStyle() != DeleteStyle.SOFT_REMOVE) {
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

    private static @Nullable Object former(Attribute attribute, @Nullable Object @Nullable [] before) {
        Object former = before == null ? Changes.UNKNOWN : attribute.in(before);
        return former == LazyPropertyInitializer.UNFETCHED_PROPERTY ? Changes.UNKNOWN : former;
    }

    /** Hibernate reports an embeddable as a whole, so the values are compared too. */
    private static boolean isChanged(
            Attribute attribute,
            @Nullable Object @Nullable [] before,
            @Nullable Object[] after,
            int @Nullable [] dirty) {
        if (dirty != null && !Tracking.contains(dirty, attribute)) {
            return false;
        }
        Object former = former(attribute, before);
        Column column = attribute.column();
        return column == null || Changes.UNKNOWN.equals(former) || !column.same(former, attribute.in(after));
    }

    /** What the marker said before the flush, if that was in doubt. */
    private static @Nullable Boolean wasLive(SessionState state, Tracking tracking, Key key) {
        return state.flush == null ? null : state.flush.wasLive.remove(new TypedKey(tracking.type(), key));
    }
}

package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.capture.state.Backlog;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.FlushState;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SetWrite;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.settings.FastPath;
import io.github.deepsync.internal.settings.FastPaths;
import io.github.deepsync.internal.store.RowReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.collection.spi.PersistentSet;
import org.jspecify.annotations.Nullable;

/**
 * Decides which of a stored row's links are read, to learn what a flush does to an association that it has changed. As a rule they all
 * are. Of a set over a join table, those that Hibernate writes will do, and none if it only inserts.
 */
record LinkReads(Schema schema, CascadeTrigger trigger) {
    /**
     * Plans the reads for one association of a row.
     *
     * @param edited its value, if that is the one that was loaded
     */
    void plan(SessionState state, Route route, Key owner, @Nullable Object edited) {
        FlushState flush = state.requireFlush();
        FastPaths paths = trigger.settings().fastPaths();
        if (edited instanceof PersistentSet<?> set
                && route.relationship().isJoinTable()
                && paths.uses(FastPath.DELTAS)) {
            SetWrite write = SetWrite.of(set, schema.of(route.to()), state.session);
            if (write != null && (write.onlyInserts() || set.size() > paths.manyRows())) {
                flush.editedSets
                        .computeIfAbsent(set, unused -> new ArrayList<>(1))
                        .add(new FlushState.EditedSet(route, owner, write));
                return;
            }
        }
        flush.unreadLinks.add(route, owner);
    }

    /** To be called before the flush writes anything. Inserts wait for {@link #beforeUpdating}. */
    void beforeWriting(SessionState state, RowReader reader) {
        state.requireFlush()
                .editedSets
                .values()
                .forEach(edits -> edits.forEach(edit -> {
                    if (!needsNoRead(edit.route(), edit.write(), reader)) {
                        state.backlog()
                                .links
                                .readBefore(
                                        edit.route(), edit.owner(), edit.write().ends(), reader);
                    }
                }));
    }

    /** To be called just before Hibernate writes a collection, which a callback may have edited again since it was planned. */
    void beforeUpdating(SessionState state, PersistentCollection<?> collection) {
        List<FlushState.EditedSet> edits = state.flush == null ? null : state.flush.editedSets.remove(collection);
        for (FlushState.EditedSet edit : Objects.requireNonNullElse(edits, List.<FlushState.EditedSet>of())) {
            Backlog backlog = state.backlog();
            RowReader reader = trigger.rowsOf(state).reader();
            SetWrite write = SetWrite.of(
                    (PersistentSet<?>) collection, schema.of(edit.route().to()), state.session);
            if (write == null) {
                backlog.links.readBefore(edit.route(), List.of(edit.owner()), reader, backlog.changes);
            } else if (needsNoRead(edit.route(), write, reader)) {
                backlog.links.inserts(edit.route(), edit.owner(), write.ends());
            } else {
                backlog.links.readBefore(edit.route(), edit.owner(), write.ends(), reader);
            }
        }
    }

    private static boolean needsNoRead(Route route, SetWrite write, RowReader reader) {
        return write.onlyInserts() && reader.linksAsInserted(route.relationship());
    }
}

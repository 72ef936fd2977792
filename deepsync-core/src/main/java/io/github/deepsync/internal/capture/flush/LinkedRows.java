package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.RowLocker;
import io.github.deepsync.internal.store.StoredRow;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.hibernate.Hibernate;
import org.hibernate.StaleObjectStateException;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/**
 * Fails a transaction that links to a row which another has deleted since it was loaded. It can be retried, and then does
 * not find the row. Going on would break a foreign key, or leave a live row under one that no query shows.
 */
record LinkedRows(SyncGraph graph, Schema schema) {

    /** Before an identity insert, whose other locks wait for the flush. */
    void keep(EventSource session, GroupedKeys<Route> ends, Supplier<RowLocker> lockers) {
        ends.forEach((route, keys) -> {
            List<Key> loaded = graph.hasDeleteRule(route.reverse())
                    ? Lists.filter(keys, key -> loaded(session, route, key) != null)
                    : List.of();
            if (!loaded.isEmpty()) {
                RowLocker locker = lockers.get();
                Set<Key> missing = loaded.stream()
                        .filter(key -> !locker.isOwn(route.to(), key))
                        .collect(Collectors.toSet());
                locker.keep(route.to(), missing).forEach(row -> missing.remove(row.key()));
                missing.forEach(key -> check(session, route, key, null));
            }
        });
    }

    void check(EventSource session, Route route, Key key, @Nullable StoredRow row) {
        MappedEntity entity = schema.of(route.to());
        if (row == null || (!row.live() && entity.hidden() && graph.hasDeleteRule(route.reverse()))) {
            EntityEntry entry = loaded(session, route, key);
            Attribute marker = entity.markerAttribute();
            if (entry != null
                    && (row == null
                            || marker == null
                            || entry.getLoadedState() == null
                            || Marker.meansLive(marker.in(entry.getLoadedState())))) {
                throw new StaleObjectStateException(entity.persister().getEntityName(), entry.getId());
            }
        }
    }

    private @Nullable EntityEntry loaded(EventSource session, Route route, Key key) {
        MappedEntity entity = schema.of(route.to());
        PersistenceContext context = session.getPersistenceContextInternal();
        Object instance = entity.instanceIn(session, key);
        EntityEntry entry = instance == null || !Hibernate.isInitialized(instance) ? null : context.getEntry(instance);
        return entry != null
                        && entry.getPersister() == entity.persister()
                        && entry.isExistsInDatabase()
                        && !entry.getStatus().isDeletedOrGone()
                ? entry
                : null;
    }
}

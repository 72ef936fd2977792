package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.HeapBudget;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import jakarta.persistence.CacheStoreMode;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.hibernate.cache.spi.TimestampsCache;
import org.hibernate.cache.spi.access.CachedDomainDataAccess;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/**
 * Keeps the shared caches from serving what a cascade changed. Entries are locked until the transaction ends: merely
 * evicted, they could be filled again with the old value by others, or with the uncommitted one by this session.
 */
final class CacheInvalidator {

    private static final String STORE_MODE = "jakarta.persistence.cache.storeMode";

    /** The lock on an entry, and the action that will release it. */
    private static final int BYTES_PER_LOCK = 160;

    private final Schema schema;
    private final EventSource session;
    private final SessionFactoryImplementor factory;
    private final TransactionResources transaction;
    private final RowReader reader;
    private final HeapBudget heap;
    private final Set<String> invalidatedTables = new HashSet<>();

    CacheInvalidator(
            Schema schema, EventSource session, TransactionResources transaction, RowReader reader, HeapBudget heap) {
        this.heap = heap;
        this.schema = schema;
        this.session = session;
        this.factory = session.getFactory();
        this.transaction = transaction;
        this.reader = reader;
    }

    /** Whether some cache has entries that can only be found by the keys of this type's rows. */
    boolean holdsRowsOf(MappedEntity entity) {
        return entity.persister().canWriteToCache()
                || entity.persister().hasNaturalIdCache()
                || Lists.any(schema.associationsInto(entity.type()), CacheInvalidator::isCached);
    }

    /** To be called before rows are written by key, or else straight after the statement that found them. */
    void invalidate(MappedEntity entity, Collection<Key> keys, Change change) {
        if (change.changesLiveness()) {
            membershipChanged(entity, keys);
        }
        if (change instanceof Change.ClearKey clear) {
            linksChanged(clear.route().reverse(), keys);
        }
        rowsChanged(entity, keys);
    }

    void rowsChanged(MappedEntity entity, Collection<Key> keys) {
        EntityPersister persister = entity.persister();
        invalidateQueries(persister.getQuerySpaces());
        if (persister.canWriteToCache()) {
            EntityDataAccess cache = persister.getCacheAccessStrategy();
            lock(
                    cache,
                    persister,
                    entity,
                    keys,
                    id -> cache.generateCacheKey(id, persister, factory, session.getTenantIdentifier()));
        }
    }

    /** Rows are about to be deleted or restored, so the collections and natural ids that lead to them change. */
    void membershipChanged(MappedEntity entity, Collection<Key> keys) {
        schema.associationsInto(entity.type()).stream()
                .filter(CacheInvalidator::isCached)
                .forEach(association -> lockCollections(
                        association, reader.reach(association.route().reverse(), keys, Liveness.ANY)));
        schema.associationsFrom(entity.type()).stream()
                .filter(CacheInvalidator::isCached)
                .forEach(association -> lockCollections(association, keys));
        if (entity.persister().hasNaturalIdCache()) {
            evictAll(entity.persister().getNaturalIdCacheAccessStrategy());
        }
    }

    /** The links that these rows have along a route are about to go. */
    void linksChanged(Route route, Collection<Key> from) {
        invalidateQueries(new String[] {schema.of(route.relationship()).table()});
        schema.associationsFrom(route.to()).stream()
                .filter(association -> association.route().equals(route.reverse()) && isCached(association))
                .forEach(association -> lockCollections(association, reader.reach(route, from, Liveness.ANY)));
    }

    private void lockCollections(Association association, Collection<Key> owners) {
        CollectionPersister persister = Objects.requireNonNull(association.collection());
        CollectionDataAccess cache = persister.getCacheAccessStrategy();
        if (Objects.requireNonNull(schema.of(association.route().relationship()).toStartOf(association.route()))
                        .naturalKey()
                == null) {
            lock(
                    cache,
                    persister,
                    schema.of(association.route().from()),
                    owners,
                    id -> cache.generateCacheKey(id, persister, factory, session.getTenantIdentifier()));
        } else {
            evictAll(cache);
        }
    }

    private void lock(
            CachedDomainDataAccess cache,
            Object role,
            MappedEntity entity,
            Collection<Key> keys,
            UnaryOperator<Object> cacheKeyOf) {
        for (Key key : keys) {
            if (transaction.lockedInCache().add(role, key)) {
                heap.keep(BYTES_PER_LOCK + Footprint.asObject(key));
                Object cacheKey = cacheKeyOf.apply(entity.id().idOf(key, session));
                SoftLock lock = cache.lockItem(session, cacheKey, null);
                transaction.atEnd(() -> cache.unlockItem(session, cacheKey, lock));
                if (lock == null) {
                    stopStoring();
                }
            }
            // Not every strategy has locks, so the entry is removed on each write.
            cache.remove(session, cacheKeyOf.apply(entity.id().idOf(key, session)));
        }
    }

    /** With no lock on its entry, a row that this session loads again would be shared before the commit. */
    private void stopStoring() {
        CacheStoreMode mode = session.getCacheStoreMode();
        if (mode != CacheStoreMode.BYPASS) {
            session.setProperty(STORE_MODE, CacheStoreMode.BYPASS);
            transaction.atEnd(() -> {
                if (session.isOpen()) {
                    session.setProperty(STORE_MODE, mode);
                }
            });
        }
    }

    private void evictAll(CachedDomainDataAccess cache) {
        cache.evictAll();
        stopStoring();
        transaction.atEnd(cache::evictAll);
    }

    private void invalidateQueries(Object[] tables) {
        if (factory.getSessionFactoryOptions().isQueryCacheEnabled()) {
            String[] spaces = Arrays.stream(tables)
                    .map(String::valueOf)
                    .filter(invalidatedTables::add)
                    .toArray(String[]::new);
            if (spaces.length > 0) {
                TimestampsCache timestamps = factory.getCache().getTimestampsCache();
                timestamps.preInvalidate(spaces, session);
                transaction.atEnd(() -> timestamps.invalidate(spaces, session));
            }
        }
    }

    private static boolean isCached(Association association) {
        CollectionPersister collection = association.collection();
        return collection != null && collection.hasCache();
    }
}

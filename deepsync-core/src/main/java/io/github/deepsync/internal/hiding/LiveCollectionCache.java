package io.github.deepsync.internal.hiding;

import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.jspecify.annotations.Nullable;

/** A collection's shared cache, which holds its live elements. A session that sees all neither reads nor fills it. */
record LiveCollectionCache(CollectionDataAccess cache) implements CollectionDataAccess {

    @Override
    public @Nullable Object get(SharedSessionContractImplementor session, Object key) {
        return View.of(session) == View.ALL ? null : cache.get(session, key);
    }

    @Override
    public boolean putFromLoad(SharedSessionContractImplementor session, Object key, Object value, Object version) {
        return View.of(session) != View.ALL && cache.putFromLoad(session, key, value, version);
    }

    @Override
    public boolean putFromLoad(
            SharedSessionContractImplementor session, Object key, Object value, Object version, boolean minimal) {
        return View.of(session) != View.ALL && cache.putFromLoad(session, key, value, version, minimal);
    }

    @Override
    public DomainDataRegion getRegion() {
        return cache.getRegion();
    }

    @Override
    public AccessType getAccessType() {
        return cache.getAccessType();
    }

    @Override
    public SoftLock lockItem(SharedSessionContractImplementor session, Object key, Object version) {
        return cache.lockItem(session, key, version);
    }

    @Override
    public void unlockItem(SharedSessionContractImplementor session, Object key, SoftLock lock) {
        cache.unlockItem(session, key, lock);
    }

    @Override
    public void remove(SharedSessionContractImplementor session, Object key) {
        cache.remove(session, key);
    }

    @Override
    public void removeAll(SharedSessionContractImplementor session) {
        cache.removeAll(session);
    }

    @Override
    public boolean contains(Object key) {
        return cache.contains(key);
    }

    @Override
    public SoftLock lockRegion() {
        return cache.lockRegion();
    }

    @Override
    public void unlockRegion(SoftLock lock) {
        cache.unlockRegion(lock);
    }

    @Override
    public void evict(Object key) {
        cache.evict(key);
    }

    @Override
    public void evictAll() {
        cache.evictAll();
    }

    @Override
    public Object generateCacheKey(
            Object id, CollectionPersister persister, SessionFactoryImplementor factory, String tenant) {
        return cache.generateCacheKey(id, persister, factory, tenant);
    }

    @Override
    public Object getCacheKeyId(Object key) {
        return cache.getCacheKeyId(key);
    }
}

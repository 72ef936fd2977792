package io.github.deepsync.internal.spring;

import io.github.deepsync.DeepSync;
import io.github.deepsync.SyncReport;
import io.github.deepsync.data.SoftDeleteRepository;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.domain.Specification;
import org.springframework.data.jpa.repository.support.SimpleJpaRepository;
import org.springframework.data.repository.core.RepositoryMethodContext;
import org.springframework.data.repository.core.support.RepositoryMetadataAccess;

/** Serves every repository that extends {@link SoftDeleteRepository}. Spring Data finds it in {@code spring.factories}. */
public final class TrashFragment<T, ID> implements SoftDeleteRepository<T, ID>, RepositoryMetadataAccess {
    private final ObjectProvider<DeepSync> deepSync;
    private final ObjectProvider<PersistenceUnits> units;

    public TrashFragment(ObjectProvider<DeepSync> deepSync, ObjectProvider<PersistenceUnits> units) {
        this.deepSync = deepSync;
        this.units = units;
    }

    @Override
    public Page<T> findDeleted(Pageable pageable) {
        Class<T> type = domainType();
        PersistenceUnit unit = units.getObject().managing(type);
        Specification<T> deleted =
                (root, query, builder) -> unit.sync().trashOf(type).deletedDirectly(root, builder);
        return unit.read(operations -> operations.listDeleted(
                () -> new SimpleJpaRepository<T, ID>(type, unit.entityManager()).findAll(deleted, pageable)));
    }

    @Override
    public SyncReport restoreById(ID id) {
        return deepSync.getObject().restore(domainType(), id);
    }

    @Override
    public SyncReport purgeById(ID id) {
        return deepSync.getObject().purge(domainType(), id);
    }

    @SuppressWarnings("unchecked")
    private Class<T> domainType() {
        return (Class<T>) RepositoryMethodContext.getContext().getMetadata().getDomainType();
    }
}

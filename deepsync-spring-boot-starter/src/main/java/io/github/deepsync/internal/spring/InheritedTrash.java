package io.github.deepsync.internal.spring;

import io.github.deepsync.DeepSync;
import io.github.deepsync.data.SoftDeleteRepository;
import java.util.List;
import java.util.Optional;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactoryBean;
import org.springframework.data.repository.core.support.RepositoryComposition.RepositoryFragments;

/** Serves a repository that has {@link SoftDeleteRepository} from a base interface. Spring Data looks only at direct ones. */
final class InheritedTrash implements BeanPostProcessor {
    /** Where Spring Data 3 keeps a repository's fragments. Its setter replaces them, and that of later versions adds to them. */
    private static final String FRAGMENTS = "repositoryFragments";

    private final TrashFragment<?, ?> trash;

    InheritedTrash(ObjectProvider<DeepSync> deepSync, ObjectProvider<PersistenceUnits> units) {
        this.trash = new TrashFragment<>(deepSync, units);
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        if (bean instanceof JpaRepositoryFactoryBean<?, ?, ?> factory && inherits(factory.getObjectType())) {
            RepositoryFragments fragments = RepositoryFragments.just(trash);
            DirectFieldAccessor fields = new DirectFieldAccessor(factory);
            if (fields.isReadableProperty(FRAGMENTS)
                    && fields.getPropertyValue(FRAGMENTS) instanceof Optional<?> held
                    && held.orElse(null) instanceof RepositoryFragments others) {
                fragments = others.append(fragments);
            }
            factory.setRepositoryFragments(fragments);
        }
        return bean;
    }

    private static boolean inherits(Class<?> repository) {
        return SoftDeleteRepository.class.isAssignableFrom(repository)
                && !List.of(repository.getInterfaces()).contains(SoftDeleteRepository.class);
    }
}

package io.github.deepsync.sample.model;

import io.github.deepsync.data.SoftDeleteRepository;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.repository.NoRepositoryBean;

/** DeepSync asks nothing of repositories. Whatever they flush cascades. */
@NoRepositoryBean
public interface NamedRepository<T extends BaseEntity> extends JpaRepository<T, Long>, SoftDeleteRepository<T, Long> {

    T getByName(String name);
}

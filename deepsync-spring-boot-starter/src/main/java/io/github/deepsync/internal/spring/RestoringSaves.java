package io.github.deepsync.internal.spring;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.data.SoftDeleteRepository;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactoryBean;
import org.springframework.data.jpa.repository.support.SimpleJpaRepository;
import org.springframework.data.repository.CrudRepository;

/** Serves {@link SoftDeleteRepository#saveOrRestore}. Spring Data would run its default body, and never ask a fragment. */
final class RestoringSaves implements BeanPostProcessor {
    private final ObjectProvider<PersistenceUnits> units;

    RestoringSaves(ObjectProvider<PersistenceUnits> units) {
        this.units = units;
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        if (bean instanceof JpaRepositoryFactoryBean<?, ?, ?> repositories
                && SoftDeleteRepository.class.isAssignableFrom(repositories.getObjectType())) {
            repositories.addRepositoryFactoryCustomizer(
                    factory -> factory.addRepositoryProxyPostProcessor((proxy, repository) ->
                            proxy.addAdvice((MethodInterceptor) call -> intercept(call, repository.getDomainType()))));
        }
        return bean;
    }

    private @Nullable Object intercept(MethodInvocation call, Class<?> type) throws Throwable {
        if (call.getMethod().getDeclaringClass() != SoftDeleteRepository.class
                || !call.getMethod().getName().equals("saveOrRestore")) {
            return call.proceed();
        }
        Object entity = call.getArguments()[0];
        if (entity == null) {
            throw new InvalidSyncRequestException("saveOrRestore was given null. Pass a " + type.getSimpleName() + ".");
        }
        PersistenceUnit unit = units.getObject().managing(type);
        return unit.write(operations -> operations.revive(entity).orElseGet(() -> repositoryOf(call, type, unit)
                .save(entity)));
    }

    /** The application may have a {@code save} of its own. */
    @SuppressWarnings("unchecked")
    private static CrudRepository<Object, ?> repositoryOf(MethodInvocation call, Class<?> type, PersistenceUnit unit) {
        return ((ProxyMethodInvocation) call).getProxy() instanceof CrudRepository<?, ?> own
                ? (CrudRepository<Object, ?>) own
                : new SimpleJpaRepository<>((Class<Object>) type, unit.entityManager());
    }
}

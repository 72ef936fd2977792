package io.github.deepsync.internal.spring;

import jakarta.persistence.EntityManager;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.CriteriaQuery;
import jakarta.persistence.criteria.Root;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.data.jpa.repository.JpaSpecificationExecutor;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactoryBean;
import org.springframework.data.jpa.repository.support.SimpleJpaRepository;
import org.springframework.data.repository.core.RepositoryInformation;
import org.springframework.util.ReflectionUtils;

/** Makes a repository's bulk deletes soft for an entity with {@code @Deleted}. They would go to the database unseen. */
final class BatchDeletes implements BeanPostProcessor {
    private final ObjectProvider<PersistenceUnits> units;

    BatchDeletes(ObjectProvider<PersistenceUnits> units) {
        this.units = units;
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String beanName) {
        if (bean instanceof JpaRepositoryFactoryBean<?, ?, ?> repositories) {
            repositories.addRepositoryFactoryCustomizer(factory -> factory.addRepositoryProxyPostProcessor(
                    (proxy, repository) -> proxy.addAdvice((MethodInterceptor) call -> intercept(call, repository))));
        }
        return bean;
    }

    private @Nullable Object intercept(MethodInvocation call, RepositoryInformation repository) throws Throwable {
        Method method = call.getMethod();
        if (!isBulkDelete(method)
                || repository.isQueryMethod(method)
                || repository.isCustomMethod(method)
                || isOverriddenLoop(method, repository)) {
            return call.proceed();
        }
        Class<?> type = repository.getDomainType();
        if (units.getObject().all().stream()
                .noneMatch(
                        unit -> unit.manages(type) && unit.sync().trashOf(type).takesRemoves())) {
            return call.proceed();
        }
        PersistenceUnit unit = units.getObject().managing(type);
        Object argument = method.getParameterCount() == 0 ? null : call.getArguments()[0];
        if (method.getParameterCount() > 0
                && argument == null
                && !method.getName().equals("delete")) {
            return call.proceed();
        }
        long rows = unit.write(operations -> {
            List<Object> ids = argument instanceof Iterable<?> given
                    ? idsOf(given, method.getName().contains("ById"), unit)
                    : matching(type, argument, unit);
            operations.deleteLive(type, ids);
            return (long) ids.size();
        });
        return method.getReturnType() == void.class ? null : rows;
    }

    private static boolean isBulkDelete(Method method) {
        return switch (method.getName()) {
            case "deleteAllInBatch", "deleteInBatch", "deleteAllByIdInBatch", "deleteAllById" -> true;
            case "delete" -> method.getDeclaringClass() == JpaSpecificationExecutor.class;
            default -> false;
        };
    }

    /** A base class of the application's may have its own {@code deleteAllById}. Spring Data's is soft as it is, only slower. */
    private static boolean isOverriddenLoop(Method method, RepositoryInformation repository) {
        Method own = method.getName().equals("deleteAllById")
                ? ReflectionUtils.findMethod(repository.getRepositoryBaseClass(), method.getName(), Iterable.class)
                : null;
        return own != null && own.getDeclaringClass() != SimpleJpaRepository.class;
    }

    private static List<Object> idsOf(Iterable<?> given, boolean areIds, PersistenceUnit unit) {
        List<Object> ids = new ArrayList<>();
        given.forEach(each -> Optional.ofNullable(
                        areIds ? each : unit.factory().getPersistenceUnitUtil().getIdentifier(each))
                .ifPresent(ids::add));
        return ids;
    }

    /** Each generation of Spring Data has its own kinds of specification, which differ in the arguments of one method. */
    private static List<Object> matching(Class<?> type, @Nullable Object specification, PersistenceUnit unit) {
        EntityManager manager = unit.entityManager();
        CriteriaBuilder builder = manager.getCriteriaBuilder();
        CriteriaQuery<Object> query = builder.createQuery();
        Root<?> root = query.from(type);
        if (specification != null) {
            Method toPredicate = Objects.requireNonNull(
                    ReflectionUtils.findMethod(specification.getClass(), "toPredicate", (Class<?>[]) null));
            ReflectionUtils.makeAccessible(toPredicate);
            Object[] arguments = Arrays.stream(toPredicate.getParameterTypes())
                    .map(parameter -> Stream.<Object>of(root, query, builder)
                            .filter(parameter::isInstance)
                            .findFirst()
                            .orElseGet(() -> builder.createCriteriaDelete(type)))
                    .toArray();
            if (ReflectionUtils.invokeMethod(toPredicate, specification, arguments)
                    instanceof jakarta.persistence.criteria.Predicate condition) {
                query.where(condition);
            }
        }
        return manager.createQuery(query.select(root.get(EntityIdentifierMapping.ID_ROLE_NAME)))
                .getResultList();
    }
}

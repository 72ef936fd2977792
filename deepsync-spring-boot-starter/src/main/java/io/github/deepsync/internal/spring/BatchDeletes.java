package io.github.deepsync.internal.spring;

import io.github.deepsync.internal.keys.Batches;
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
import java.util.OptionalLong;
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
    /** Below the length at which MariaDB turns a list into a subquery. */
    private static final int IDS_PER_QUERY = 999;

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
        OptionalLong rows = unit.write(operations -> {
            if (method.getName().equals("deleteAllById") && operations.hasFiltersEnabled()) {
                // Spring Data finds each row, and which filters apply to that is Hibernate's to say.
                return OptionalLong.empty();
            }
            List<Object> ids = argument instanceof Iterable<?> given
                    ? visible(type, idsOf(given, method.getName().contains("ById"), unit), unit)
                    : matching(type, argument, unit);
            operations.deleteLive(type, ids);
            return OptionalLong.of(ids.size());
        });
        if (rows.isEmpty()) {
            return call.proceed();
        }
        return method.getReturnType() == void.class ? null : rows.getAsLong();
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

    /** The ids of the rows that the session's filters and the entity's restriction let a statement reach. */
    private static List<Object> visible(Class<?> type, List<Object> ids, PersistenceUnit unit) {
        EntityManager manager = unit.entityManager();
        manager.flush();
        String query =
                "select id(e) from " + manager.getMetamodel().entity(type).getName() + " e where id(e) in :ids";
        return Batches.of(ids, IDS_PER_QUERY).stream()
                .flatMap(batch ->
                        manager.createQuery(query, Object.class).setParameter("ids", batch).getResultList().stream())
                .toList();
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
        // A join finds a row once for each match.
        return manager.createQuery(query.select(root.get(EntityIdentifierMapping.ID_ROLE_NAME))
                        .distinct(true))
                .getResultList();
    }
}

package io.github.deepsync.support;

import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.Predicate;
import jakarta.persistence.criteria.Root;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.BiFunction;
import org.springframework.data.jpa.repository.JpaSpecificationExecutor;
import org.springframework.util.ReflectionUtils;

/** Calls a repository's delete by specification, which takes another kind in each generation of Spring Data. */
public final class Specifications {

    private Specifications() {}

    @SuppressWarnings("unchecked")
    public static <T> long delete(
            JpaSpecificationExecutor<T> repository, BiFunction<Root<T>, CriteriaBuilder, Predicate> condition) {
        Method delete = Arrays.stream(JpaSpecificationExecutor.class.getMethods())
                .filter(method -> method.getName().equals("delete"))
                .min(Comparator.comparing(Method::toString))
                .orElseThrow();
        Class<?> kind = delete.getParameterTypes()[0];
        Object specification = Proxy.newProxyInstance(
                kind.getClassLoader(),
                new Class<?>[] {kind},
                (proxy, call, arguments) ->
                        condition.apply((Root<T>) arguments[0], (CriteriaBuilder) arguments[arguments.length - 1]));
        return (Long) ReflectionUtils.invokeMethod(delete, repository, specification);
    }
}

package io.github.deepsync.internal.bridge;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A call to a part of Hibernate whose interface differs by version, so that DeepSync cannot implement it. */
public record InterceptedCall(Object target, Method method, List<@Nullable Object> arguments) {
    /** Stands between Hibernate and a part. */
    public static <P> P around(Class<P> type, P part, Function<InterceptedCall, @Nullable Object> handler) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(),
                new Class<?>[] {type},
                (proxy, method, arguments) -> handler.apply(
                        new InterceptedCall(part, method, arguments == null ? List.of() : Arrays.asList(arguments)))));
    }

    public boolean isTo(String name) {
        return method.getName().equals(name);
    }

    /** The first argument that is of a type. */
    public <A> Optional<A> argument(Class<A> type) {
        return arguments.stream().filter(type::isInstance).map(type::cast).findFirst();
    }

    public @Nullable Object proceed() {
        try {
            return method.invoke(target, arguments.toArray());
        } catch (InvocationTargetException thrown) {
            if (thrown.getCause() instanceof Error error) {
                throw error;
            }
            throw thrown.getCause() instanceof RuntimeException unchecked
                    ? unchecked
                    : new UndeclaredThrowableException(thrown);
        } catch (IllegalAccessException impossible) {
            throw new LinkageError(method.toString(), impossible);
        }
    }
}

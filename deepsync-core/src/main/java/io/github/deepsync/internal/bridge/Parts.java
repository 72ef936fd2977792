package io.github.deepsync.internal.bridge;

import io.github.deepsync.DeepSyncException;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Stands between Hibernate and one of its parts. */
public final class Parts {
    private Parts() {}

    /** Hibernate takes some parts as settings, but those are the application's, and would reach factories that need none. */
    public static <P> P replace(Object holder, Class<P> part, UnaryOperator<P> replacement) {
        return replaceIfPresent(holder, part, replacement)
                .orElseThrow(() -> new DeepSyncException("DeepSync does not support Hibernate "
                        + org.hibernate.Version.getVersionString() + ". Use a version that it is tested with."));
    }

    /** Returns the part that was there. */
    public static <P> Optional<P> replaceIfPresent(Object holder, Class<P> part, UnaryOperator<P> replacement) {
        for (Field field : Fields.of(holder.getClass(), Object.class)) {
            P present = field.getType() == part ? part.cast(Fields.get(field, holder)) : null;
            if (present != null) {
                Fields.set(field, holder, replacement.apply(present));
                return Optional.of(present);
            }
        }
        return Optional.empty();
    }

    /** The first argument of a call that is of a type. */
    public static <A> Optional<A> argument(Object @Nullable [] arguments, Class<A> type) {
        return Stream.ofNullable(arguments)
                .flatMap(Arrays::stream)
                .filter(type::isInstance)
                .map(type::cast)
                .findFirst();
    }

    public static <P> P proxy(Class<P> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    public static @Nullable Object call(Object target, Method method, Object @Nullable [] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException thrown) {
            throw Objects.requireNonNullElse(thrown.getCause(), thrown);
        }
    }
}

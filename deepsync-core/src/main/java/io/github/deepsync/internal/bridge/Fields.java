package io.github.deepsync.internal.bridge;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and writes the fields that no method reaches. */
public final class Fields {
    private Fields() {}

    /** A new object as its constructor without parameters makes it, or nothing if that cannot be called. */
    public static Optional<Object> initialOf(Class<?> type) {
        try {
            Constructor<?> constructor = type.getDeclaredConstructor();
            constructor.setAccessible(true);
            return Optional.of(constructor.newInstance());
        } catch (ReflectiveOperationException | InaccessibleObjectException unusable) {
            return Optional.empty();
        }
    }

    /** Copies the fields that can be set, apart from those of Hibernate's enhancement. */
    public static void copy(Object from, Object to) {
        of(from.getClass(), Object.class).stream()
                .filter(field -> !Modifier.isFinal(field.getModifiers())
                        && !field.getName().startsWith("$$_hibernate"))
                .forEach(field -> set(field, to, get(field, from)));
    }

    /** Replaces the part of an object that is declared as a type. Returns whether there was one. */
    static <P> boolean replace(Object holder, Class<P> part, UnaryOperator<P> replacement) {
        for (Field field : of(holder.getClass(), Object.class)) {
            P present = field.getType() == part ? part.cast(get(field, holder)) : null;
            if (present != null) {
                set(field, holder, replacement.apply(present));
                return true;
            }
        }
        return false;
    }

    /** The instance fields of a class and of its superclasses below another. */
    static List<Field> of(Class<?> type, Class<?> below) {
        return Stream.<Class<?>>iterate(type, level -> level != below, Class::getSuperclass)
                .flatMap(level -> Arrays.stream(level.getDeclaredFields()))
                .filter(field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible())
                .toList();
    }

    static @Nullable Object get(Field field, Object holder) {
        try {
            return field.get(holder);
        } catch (IllegalAccessException impossible) {
            throw new LinkageError(field.toString(), impossible);
        }
    }

    static void set(Field field, Object holder, @Nullable Object value) {
        try {
            field.set(holder, value);
        } catch (IllegalAccessException impossible) {
            throw new LinkageError(field.toString(), impossible);
        }
    }
}

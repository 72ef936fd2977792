package io.github.deepsync.internal.schema;

import io.github.deepsync.internal.keys.Key;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.type.BasicType;
import org.hibernate.type.ComponentType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** Translates between an entity's id, which may be an object of several parts, and the {@link Key} of its row. */
public record Identifier(Type type, List<Column> columns, Spelling spelling) {

    /** A database finds a row by keys that Java tells apart, such as {@code "ann"} and {@code "ANN"}. */
    public interface Spelling {
        Spelling AS_GIVEN = (identifier, key, session) -> key;

        /** The key as the row has it. */
        Key stored(Identifier identifier, Key given, SharedSessionContractImplementor session);
    }

    public Key keyOf(Object id, SharedSessionContractImplementor session) {
        return Objects.requireNonNull(keyIfWhole(id, session));
    }

    /** Null if a part of the id is. */
    public @Nullable Key keyIfWhole(Object id, SharedSessionContractImplementor session) {
        Key given = asGiven(id, session);
        return given == null ? null : spelling.stored(this, given, session);
    }

    /** The key of an id as the application has spelled it. */
    public @Nullable Key asGiven(Object id, SharedSessionContractImplementor session) {
        List<Object> parts = new ArrayList<>(columns.size());
        flatten(type, id, parts, session);
        return parts.size() == columns.size() ? Key.of(parts) : null;
    }

    public Object idOf(Key key, SharedSessionContractImplementor session) {
        if (type instanceof BasicType<?>) {
            return key.value();
        }
        Iterator<Object> parts =
                IntStream.range(0, columns.size()).mapToObj(key::part).iterator();
        return Objects.requireNonNull(type.assemble(nest(type, parts, session), session, null));
    }

    /** The id of an entity, or of a proxy without loading it. Null if it has none yet. */
    public static @Nullable Object idOfInstance(Object instance, SharedSessionContractImplementor session) {
        LazyInitializer proxy = HibernateProxy.extractLazyInitializer(instance);
        return proxy != null
                ? proxy.getInternalIdentifier()
                : session.getEntityPersister(null, instance).getIdentifier(instance, session);
    }

    private static void flatten(
            Type type, @Nullable Object value, List<Object> parts, SharedSessionContractImplementor session) {
        if (value == null) {
            return;
        }
        if (type instanceof ComponentType component) {
            Object[] values = component.getPropertyValues(value, session);
            for (int i = 0; i < values.length; i++) {
                flatten(component.getSubtypes()[i], values[i], parts, session);
            }
        } else if (type instanceof org.hibernate.type.EntityType reference) {
            Object id = reference.getReturnedClass().isInstance(value) ? idOfInstance(value, session) : value;
            flatten(idTypeOf(reference, session), id, parts, session);
        } else {
            parts.add(value);
        }
    }

    /** Builds the form in which Hibernate caches an id, from which it can make the id on every version. */
    private static Serializable nest(Type type, Iterator<Object> parts, SharedSessionContractImplementor session) {
        if (type instanceof ComponentType component) {
            return Arrays.stream(component.getSubtypes())
                    .map(part -> nest(part, parts, session))
                    .toArray();
        }
        if (type instanceof org.hibernate.type.EntityType reference) {
            return nest(idTypeOf(reference, session), parts, session);
        }
        return Objects.requireNonNull(type.disassemble(parts.next(), session, null));
    }

    private static Type idTypeOf(org.hibernate.type.EntityType reference, SharedSessionContractImplementor session) {
        return reference.getAssociatedEntityPersister(session.getFactory()).getIdentifierType();
    }
}

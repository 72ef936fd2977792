package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.schema.Attribute;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.EventSource;
import org.hibernate.type.BasicType;
import org.hibernate.type.ComponentType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * A converted or JSON value with no {@code equals} is dirty at every flush. DeepSync's own flushes must not write it once
 * more, or raise a version that nobody asked to.
 */
final class AlwaysDirty {
    private AlwaysDirty() {}

    /** Makes an entity look clean where it would be stored as it is already. Returns how to take that back, if it did. */
    static @Nullable Runnable hide(EventSource session, Object instance, EntityEntry entry) {
        @Nullable Object[] loaded = entry.getLoadedState();
        if (loaded == null
                || entry.getStatus() != Status.MANAGED
                || !entry.getPersister().hasMutableProperties()
                || !Hibernate.isInitialized(instance)) {
            return null;
        }
        Object[] values = entry.getPersister().getValues(instance);
        Type[] types = entry.getPersister().getPropertyTypes();
        Map<Integer, @Nullable Object> hidden = new HashMap<>();
        for (int i = 0; i < types.length; i++) {
            if (types[i].isMutable() && isStoredAlike(types[i], loaded[i], values[i], session)) {
                hidden.put(i, loaded[i]);
                loaded[i] = values[i];
            }
        }
        return () -> hidden.forEach((index, value) -> loaded[index] = value);
    }

    @SuppressWarnings("ReferenceEquality")
    private static boolean isStoredAlike(Type type, @Nullable Object a, @Nullable Object b, EventSource session) {
        if (a == b || a == null || b == null || !Attribute.isValue(a) || !Attribute.isValue(b)) {
            return a == b;
        }
        if (type instanceof ComponentType component) {
            return a.getClass() == b.getClass()
                    && IntStream.range(0, component.getPropertyNames().length)
                            .allMatch(i -> isStoredAlike(
                                    component.getSubtypes()[i],
                                    component.getPropertyValue(a, i),
                                    component.getPropertyValue(b, i),
                                    session));
        }
        return type instanceof BasicType<?>
                && (type.isSame(a, b)
                        || Objects.deepEquals(type.disassemble(a, session, null), type.disassemble(b, session, null)));
    }
}

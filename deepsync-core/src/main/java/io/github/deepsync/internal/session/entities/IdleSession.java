package io.github.deepsync.internal.session.entities;

import io.github.deepsync.InvalidSyncRequestException;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.BasicType;
import org.hibernate.type.CollectionType;
import org.hibernate.type.ComponentType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** A session that stays open around a preview, as with open-in-view, and that the preview's rollback does not reach. */
public final class IdleSession {

    private final EventSource session;

    public IdleSession(Session session) {
        this.session = session.unwrap(EventSource.class);
    }

    /** Runs work, and fails if it edits this session's entities: the next transaction would save those edits. */
    public void shieldFrom(Runnable work) {
        IdentityHashMap<Object, List<@Nullable Object>> before = states();
        boolean strayed;
        try {
            work.run();
        } finally {
            List<Object> strays = new ArrayList<>();
            states().forEach((instance, state) -> {
                List<@Nullable Object> former = before.get(instance);
                if (PersistenceContextPatcher.isDirty(session, instance)
                        && (former == null || !Arrays.deepEquals(former.toArray(), state.toArray()))) {
                    strays.add(instance);
                }
            });
            strays.forEach(session::detach);
            strayed = !strays.isEmpty();
        }
        if (strayed) {
            throw new InvalidSyncRequestException(
                    "The work given to DeepSync.preview changed an entity that was loaded outside it, where the preview cannot see or undo that. The entity has been detached. Load it inside the work.");
        }
    }

    /** What each loaded entity holds, in a form that its later edits do not affect. */
    private IdentityHashMap<Object, List<@Nullable Object>> states() {
        IdentityHashMap<Object, List<@Nullable Object>> states = new IdentityHashMap<>();
        for (Map.Entry<Object, EntityEntry> managed :
                session.getPersistenceContextInternal().reentrantSafeEntityEntries()) {
            if (Hibernate.isInitialized(managed.getKey())) {
                EntityPersister persister = managed.getValue().getPersister();
                List<@Nullable Object> state = new ArrayList<>();
                flatten(persister.getPropertyTypes(), persister.getValues(managed.getKey()), state);
                states.put(managed.getKey(), state);
            }
        }
        return states;
    }

    private void flatten(Type[] types, @Nullable Object[] values, List<@Nullable Object> into) {
        for (int i = 0; i < types.length; i++) {
            flatten(types[i], values[i], into);
        }
    }

    private void flatten(Type type, @Nullable Object value, List<@Nullable Object> into) {
        if (value == null || !Attribute.isValue(value)) {
            into.add(null);
        } else if (type instanceof ComponentType component) {
            flatten(component.getSubtypes(), component.getPropertyValues(value, session), into);
        } else if (type instanceof CollectionType collection) {
            // Merely loading a collection is no edit.
            boolean edited = !(value instanceof PersistentCollection<?> loaded) || loaded.isDirty();
            into.add(edited);
            if (edited && Hibernate.isInitialized(value)) {
                Association.elementsOf(value)
                        .forEach(element -> flatten(collection.getElementType(session.getFactory()), element, into));
            }
        } else {
            into.add(
                    type instanceof BasicType<?>
                            ? type.disassemble(value, session, null)
                            : (Object) System.identityHashCode(value));
        }
    }
}

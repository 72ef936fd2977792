package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import java.util.Collection;
import java.util.Map;
import java.util.stream.IntStream;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.EventSource;
import org.hibernate.type.ComponentType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** Edits that DeepSync makes on the application's behalf, and that the next flush treats as the application's own. */
public final class EntityStateEditor {
    private EntityStateEditor() {}

    public static void set(
            EventSource session, MappedEntity entity, Object instance, Attribute attribute, @Nullable Object value) {
        ReplacedEmbeddables.set(session, entity.persister(), instance, attribute, value);
        PersistenceContextPatcher.track(session, instance, attribute);
    }

    /** Gives a stored entity back the values and the elements that it was loaded with. */
    public static void takeBack(EventSource session, Object instance) {
        EntityEntry entry = session.getPersistenceContextInternal().getEntry(instance);
        @Nullable Object[] loaded = entry == null || !entry.isExistsInDatabase() ? null : entry.getLoadedState();
        if (entry == null || loaded == null) {
            return;
        }
        Type[] types = entry.getPersister().getPropertyTypes();
        for (int i = 0; i < loaded.length; i++) {
            if (Attribute.isValue(loaded[i])) {
                entry.getPersister().setValue(instance, i, types[i].deepCopy(loaded[i], session.getFactory()));
                takeBack(types[i], loaded[i], session);
            }
        }
    }

    @SuppressWarnings("unchecked")
    private static void takeBack(Type type, @Nullable Object loaded, EventSource session) {
        if (loaded != null && type instanceof ComponentType component) {
            IntStream.range(0, component.getSubtypes().length)
                    .forEach(i -> takeBack(component.getSubtypes()[i], component.getPropertyValue(loaded, i), session));
        } else if (loaded instanceof PersistentCollection<?> collection && collection.isDirty()) {
            Object snapshot = collection.getStoredSnapshot();
            if (collection instanceof Map<?, ?> map && snapshot instanceof Map<?, ?> stored) {
                map.clear();
                ((Map<Object, Object>) map).putAll(stored);
            } else if (collection instanceof Collection<?> elements && snapshot != null) {
                elements.clear();
                ((Collection<Object>) elements).addAll(Association.elementsOf(snapshot));
            } else if (collection instanceof AbstractPersistentCollection<?> unloaded) {
                unloaded.clearOperationQueue();
            }
            collection.clearDirty();
        }
    }
}

package io.github.deepsync.internal.session;

import io.github.deepsync.internal.bridge.Fields;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.schema.Association;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentCollection;
import org.jspecify.annotations.Nullable;

/** What is done to a loaded collection behind the back of Hibernate's dirty check. */
final class LoadedCollections {
    private LoadedCollections() {}

    /**
     * The snapshot loses the same elements, so that Hibernate sees no change and deletes no join row. It keeps those that
     * the application took out itself: that is an unlink, and must still be written.
     */
    @SuppressWarnings("unchecked")
    static void drop(
            PersistentCollection<?> collection,
            Association association,
            Set<Key> gone,
            Function<@Nullable Object, @Nullable Key> keyOf) {
        if (!collection.wasInitialized()) {
            return;
        }
        boolean wasDirty = collection.isDirty();
        replaceStore(collection);
        Object snapshot = collection.getStoredSnapshot();
        if (collection instanceof List<?> list
                && Objects.requireNonNull(association.collection()).hasIndex()) {
            List<@Nullable Object> stored = snapshot == null ? List.of() : (List<@Nullable Object>) snapshot;
            for (int i = 0; i < Math.min(list.size(), stored.size()); i++) {
                Key key = keyOf.apply(list.get(i));
                if (gone.contains(key) && Objects.equals(key, keyOf.apply(stored.get(i)))) {
                    ((List<@Nullable Object>) list).set(i, null);
                    stored.set(i, null);
                }
            }
        } else {
            Set<@Nullable Key> dropped = Association.elementsOf(collection).stream()
                    .map(keyOf)
                    .filter(gone::contains)
                    .collect(Collectors.toSet());
            Stream.of(collection, snapshot).forEach(each -> Association.elementsOf(each)
                    .removeIf(element -> dropped.contains(keyOf.apply(element))));
        }
        if (!wasDirty) {
            collection.clearDirty();
        }
    }

    /** The application may be in a loop over the collection. That goes on over the store it began with, undisturbed. */
    private static void replaceStore(PersistentCollection<?> collection) {
        if (collection instanceof AbstractPersistentCollection<?>) {
            IdentityHashMap<Object, Object> copies = new IdentityHashMap<>();
            for (Field field : Fields.of(collection.getClass(), AbstractPersistentCollection.class)) {
                Object store = Fields.get(field, collection);
                if (store instanceof Collection<?> || store instanceof Map<?, ?>) {
                    Fields.set(field, collection, copies.computeIfAbsent(store, LoadedCollections::copyOf));
                }
            }
        }
    }

    private static Object copyOf(Object store) {
        if (store instanceof Map<?, ?> map) {
            return map instanceof SortedMap<?, ?> sorted ? new TreeMap<>(sorted) : new LinkedHashMap<>(map);
        } else if (store instanceof Set<?> set) {
            return set instanceof SortedSet<?> sorted ? new TreeSet<>(sorted) : new LinkedHashSet<>(set);
        }
        return new ArrayList<>((Collection<?>) store);
    }
}

package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.bridge.CollectionStores;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Association;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
        CollectionStores.replace(collection);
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
}

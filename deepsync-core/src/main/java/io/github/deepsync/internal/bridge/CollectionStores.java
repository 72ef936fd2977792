package io.github.deepsync.internal.bridge;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentBag;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.collection.spi.PersistentList;
import org.hibernate.collection.spi.PersistentMap;
import org.hibernate.collection.spi.PersistentSet;

/** The Java collections in which Hibernate's own keep their elements. */
public final class CollectionStores {
    private CollectionStores() {}

    public static void prove() {
        Hook.COLLECTION_LOOPS.require(
                () -> Stream.of(PersistentBag.class, PersistentList.class, PersistentSet.class, PersistentMap.class)
                        .noneMatch(type -> storesOf(type).isEmpty()));
    }

    /** The application may be in a loop over the collection. That goes on over the store it began with, undisturbed. */
    public static void replace(PersistentCollection<?> collection) {
        IdentityHashMap<Object, Object> copies = new IdentityHashMap<>();
        for (Field field : collection instanceof AbstractPersistentCollection<?>
                ? storesOf(collection.getClass())
                : List.<Field>of()) {
            Object store = Fields.get(field, collection);
            if (store != null) {
                Fields.set(field, collection, copies.computeIfAbsent(store, CollectionStores::copyOf));
            }
        }
    }

    private static List<Field> storesOf(Class<?> type) {
        return Fields.of(type, AbstractPersistentCollection.class).stream()
                .filter(field -> Collection.class.isAssignableFrom(field.getType())
                        || Map.class.isAssignableFrom(field.getType()))
                .toList();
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

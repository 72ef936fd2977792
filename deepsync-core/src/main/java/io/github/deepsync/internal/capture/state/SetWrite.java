package io.github.deepsync.internal.capture.state;

import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.MappedEntity;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.collection.spi.PersistentSet;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.collection.mutation.CollectionMutationTarget;
import org.jspecify.annotations.Nullable;

/**
 * The links that Hibernate will write, one by one, for a loaded set over a join table.
 *
 * @param ends the rows that they lead to
 * @param onlyInserts whether it writes each with a plain insert, which either adds the link or fails
 */
public record SetWrite(Set<Key> ends, boolean onlyInserts) {
    /** Null if Hibernate may write other links too, or an element is yet to be given its id. */
    @SuppressWarnings("ReferenceEquality")
    public static @Nullable SetWrite of(PersistentSet<?> set, MappedEntity elements, EventSource session) {
        CollectionEntry entry = session.getPersistenceContextInternal().getCollectionEntry(set);
        CollectionPersister persister = entry == null ? null : entry.getLoadedPersister();
        if (persister == null
                || !set.wasInitialized()
                || set.empty()
                || !(set.getStoredSnapshot() instanceof Map<?, ?> snapshot)
                || set.needsRecreate(persister)) {
            return null;
        }
        List<@Nullable Object> written = new ArrayList<>();
        set.getDeletes(persister, false).forEachRemaining(written::add);
        // DeepSync itself may first delete the link to a row in the trash.
        boolean onlyInserts = written.isEmpty() && !elements.type().hasTrash() && !hasCustomInsert(persister);
        for (Object element : set) {
            Object loaded = snapshot.get(element);
            if (loaded != element) {
                written.add(element);
                onlyInserts &= loaded == null;
            }
        }
        Set<Key> ends = new HashSet<>();
        for (Object element : written) {
            Key key = element == null ? null : elements.keyOfInstance(element, session);
            if (key == null) {
                return null;
            }
            ends.add(key);
        }
        return new SetWrite(ends, onlyInserts && ends.size() == written.size());
    }

    private static boolean hasCustomInsert(CollectionPersister persister) {
        return !(persister instanceof CollectionMutationTarget target)
                || target.getCollectionTableMapping().getInsertDetails().getCustomSql() != null;
    }
}

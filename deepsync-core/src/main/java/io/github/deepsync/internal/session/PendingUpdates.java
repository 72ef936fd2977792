package io.github.deepsync.internal.session;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.HeapBudget;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** The changes that callbacks are yet to see, with the values that they replaced. */
public final class PendingUpdates {
    /** One change. The attribute is null if no attribute shows it. Unless it is an edit, only a search index is to see it. */
    private record Change(
            Key key,
            @Nullable Attribute attribute,
            @Nullable Object before,
            boolean edit) {}

    private static final Comparator<Change> BY_KEY = Comparator.comparing(Change::key);

    private final EventSource session;
    private final HeapBudget heap;

    /** Lists, sorted when all are in, since there may be a million. */
    private final Map<EntityType, List<Change>> changes = new LinkedHashMap<>();

    PendingUpdates(EventSource session, HeapBudget heap) {
        this.heap = heap;
        this.session = session;
    }

    void add(EntityType type, Key key, @Nullable Attribute attribute, @Nullable Object before, boolean edit) {
        heap.keep(Footprint.RECORD + Footprint.asObject(key) + Footprint.of(before));
        changes.computeIfAbsent(type, unused -> new ArrayList<>()).add(new Change(key, attribute, before, edit));
    }

    /** Hands over the changed rows, each once. No change may be added afterwards. */
    void forEachBatch(int size, BiConsumer<EntityType, List<Key>> action) {
        changes.values().forEach(list -> list.sort(BY_KEY));
        changes.forEach((type, list) -> {
            List<Key> batch = new ArrayList<>();
            for (int i = 0; i < list.size(); i++) {
                if (i + 1 == list.size()
                        || !list.get(i + 1).key().equals(list.get(i).key())) {
                    batch.add(list.get(i).key());
                }
                if (batch.size() == size || i + 1 == list.size()) {
                    action.accept(type, batch);
                    batch = new ArrayList<>();
                }
            }
        });
    }

    boolean isEdited(EntityType type, Key key) {
        return Lists.any(lastFirst(type, key), Change::edit);
    }

    /** Turns a copy of a row's present state into the one before the cascade. */
    @Nullable
    Object[] stateBefore(EntityType type, Key key, @Nullable Object[] state) {
        for (Change change : lastFirst(type, key)) {
            Attribute attribute = change.attribute();
            if (attribute != null) {
                state[attribute.stateIndex()] =
                        attribute.replacedIn(state[attribute.stateIndex()], change.before(), session);
            }
        }
        return state;
    }

    private List<Change> lastFirst(EntityType type, Key key) {
        List<Change> list = changes.getOrDefault(type, List.of());
        int last = Collections.binarySearch(list, new Change(key, null, null, false), BY_KEY);
        while (last >= 0 && last + 1 < list.size() && list.get(last + 1).key().equals(key)) {
            last++;
        }
        List<Change> own = new ArrayList<>(2);
        for (int i = last; i >= 0 && list.get(i).key().equals(key); i--) {
            own.add(list.get(i));
        }
        return own;
    }

    /** Gives an entity that has just been loaded its former values. Returns how to take that back. */
    @SuppressWarnings("ReferenceEquality")
    public Runnable rewind(MappedEntity entity, Object id, Object instance) {
        EntityPersister persister = entity.persister();
        @Nullable Object[] stored = persister.getValues(instance);
        Key key = entity.id().keyOf(id, session);
        @Nullable
        Object[] former = isEdited(entity.type(), key) ? stateBefore(entity.type(), key, stored.clone()) : stored;
        int[] rewound = IntStream.range(0, stored.length)
                .filter(i -> former[i] != stored[i] && stored[i] != LazyPropertyInitializer.UNFETCHED_PROPERTY)
                .toArray();
        Arrays.stream(rewound).forEach(i -> persister.setValue(instance, i, former[i]));
        return () -> Arrays.stream(rewound).forEach(i -> persister.setValue(instance, i, stored[i]));
    }
}

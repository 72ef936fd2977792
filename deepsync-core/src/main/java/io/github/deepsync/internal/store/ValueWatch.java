package io.github.deepsync.internal.store;

import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.keys.Key;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a property of some locked rows holds now, to be compared with what it holds later. */
public final class ValueWatch {
    private final RowReader reader;
    private final Property property;
    private final Map<Key, @Nullable Object> before = new HashMap<>();

    public ValueWatch(RowReader reader, Property property, Collection<Key> keys) {
        this.reader = reader;
        this.property = property;
        reader.read(property, keys).forEach(row -> before.put(row.key(), row.value()));
    }

    public Property property() {
        return property;
    }

    public List<Key> changed() {
        return reader.read(property, before.keySet()).stream()
                .filter(row -> !reader.same(property, before.get(row.key()), row.value()))
                .map(StoredRow::key)
                .toList();
    }
}

package io.github.deepsync.internal.session;

import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.session.entities.PersistenceContextPatcher;
import io.github.deepsync.internal.sql.writes.ColumnWrite;
import io.github.deepsync.internal.sql.writes.Mutations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.event.spi.EventSource;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.jspecify.annotations.Nullable;

/** What {@code @PreUpdate} callbacks changed in a batch of entities, such as a last-modified time, to be written together. */
final class CallbackEdits {

    private final EventSource session;
    private final MappedEntity entity;

    /** The values by column and row, for each combination of changed attributes. */
    private final Map<List<Integer>, Map<SelectableMapping, Map<Key, @Nullable Object>>> values = new LinkedHashMap<>();

    CallbackEdits(EventSource session, MappedEntity entity) {
        this.session = session;
        this.entity = entity;
    }

    void add(Key key, Object instance, @Nullable Object[] state, int[] dirty) {
        Map<SelectableMapping, Map<Key, @Nullable Object>> columns =
                values.computeIfAbsent(Arrays.stream(dirty).boxed().toList(), unused -> new LinkedHashMap<>());
        for (int index : dirty) {
            AttributeMapping attribute = entity.persister().getAttributeMapping(index);
            if (!attribute.isPluralAttributeMapping()) {
                attribute.breakDownJdbcValues(
                        state[index],
                        (position, value, column) -> {
                            if (column.isUpdateable() && !column.isFormula()) {
                                columns.computeIfAbsent(column, unused -> new HashMap<>())
                                        .put(key, column.getJdbcMapping().convertToDomainValue(value));
                            }
                        },
                        session);
            }
        }
        PersistenceContextPatcher.settle(session, instance, state, dirty);
    }

    void write(Mutations mutations) {
        for (Map<SelectableMapping, Map<Key, @Nullable Object>> columns : values.values()) {
            List<ColumnWrite> writes = new ArrayList<>();
            Set<Key> keys = new HashSet<>();
            columns.forEach((column, byRow) -> {
                writes.add(new ColumnWrite.PerRow(
                        Column.of(entity.storage().tableOf(column.getContainingTableExpression()), column),
                        byRow::get));
                keys.addAll(byRow.keySet());
            });
            mutations.update(entity, List.copyOf(keys), writes);
        }
    }
}

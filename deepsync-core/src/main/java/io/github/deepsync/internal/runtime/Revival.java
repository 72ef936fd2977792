package io.github.deepsync.internal.runtime;

import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Gives a row that has just been restored the values of a detached entity, by a merge. */
record Revival(MappedEntity entity, Schema schema, EventSource session) {

    /** Returns the managed entity. The given one is left as it was. */
    @SuppressWarnings("ReferenceEquality")
    <T> T merge(T given, Object id) {
        EntityPersister persister = entity.persister();
        Object restored = Hibernate.unproxy(session.find(entity.type().javaType(), id));
        if (restored == given) {
            return given;
        }
        Map<Integer, @Nullable Object> former = new HashMap<>();
        for (Attribute attribute : keptFromRestored(given)) {
            int index = attribute.stateIndex();
            Object outer = persister.getValue(given, index);
            if (!former.containsKey(index)) {
                former.put(index, outer);
            }
            persister.setValue(
                    given,
                    index,
                    attribute.replacedIn(outer, attribute.within(persister.getValue(restored, index)), session));
        }
        try {
            return session.merge(given);
        } finally {
            former.forEach((index, value) -> persister.setValue(given, index, value));
        }
    }

    /** A stale version would fail the merge, a marker would delete the row again, and an empty collection what went with it. */
    private List<Attribute> keptFromRestored(Object given) {
        Stream<Attribute> empty = schema.associationsFrom(entity.type()).stream()
                .filter(Association::removesOrphans)
                .map(Association::attribute)
                .filter(attribute -> {
                    Object value = attribute.within(entity.persister().getValue(given, attribute.stateIndex()));
                    return value == null
                            || (attribute.mapping().isPluralAttributeMapping()
                                    && Hibernate.isInitialized(value)
                                    && Association.elementsOf(value).isEmpty());
                });
        return Stream.concat(
                        Stream.of(entity.version(), entity.markerAttribute()).filter(Objects::nonNull), empty)
                .distinct()
                .toList();
    }
}

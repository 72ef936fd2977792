package io.github.deepsync.internal.runtime;

import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Gives a row that is being restored the values of a detached entity, by a merge. The entity itself is left as it was. */
final class Revival {

    /** An entity that the merge will come to. */
    private record Copy(MappedEntity entity, Object instance, Key key) {}

    private final Schema schema;
    private final EventSource session;
    private final List<Copy> deleted = new ArrayList<>();

    Revival(Schema schema, EventSource session) {
        this.schema = schema;
        this.session = session;
    }

    /** The key of the row that an entity stands for, or null if its id is yet to be generated. */
    @Nullable
    Key keyOf(Object instance) {
        MappedEntity entity = schema.find(session.getEntityPersister(null, instance));
        Key own = entity == null ? null : entity.keyOfInstance(instance, session);
        return own != null || entity == null ? own : derivedKey(entity, instance);
    }

    /** Notes which of an entity and of those that its merge cascades to are deleted, before the restore. */
    void noteDeleted(Object root, RowReader reader) {
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        List<Copy> copies = new ArrayList<>();
        for (Deque<Object> open = new ArrayDeque<>(List.of(root)); !open.isEmpty(); ) {
            Object instance = Hibernate.unproxy(open.pop());
            MappedEntity entity = schema.find(session.getEntityPersister(null, instance));
            if (entity != null && seen.add(instance)) {
                Optional.ofNullable(keyOf(instance)).ifPresent(key -> copies.add(new Copy(entity, instance, key)));
                mergedWith(entity, instance).forEach(open::add);
            }
        }
        Batches.by(copies, copy -> copy.entity().type()).forEach((type, some) -> {
            Set<Key> gone = KeySet.of(StoredRow.keys(
                    StoredRowList.where(reader.read(type, Lists.map(some, Copy::key)), row -> !row.live())));
            deleted.addAll(Lists.filter(some, copy -> gone.contains(copy.key())));
        });
    }

    /** Returns the managed entity, once the rows are back. */
    <T> T merge(T given) {
        Deque<Runnable> undo = new ArrayDeque<>();
        try {
            deleted.forEach(copy -> takeOver(copy, undo));
            return session.merge(given);
        } finally {
            undo.forEach(Runnable::run);
        }
    }

    /** A stale version would fail the merge, a marker would delete the row again, and an empty association what went with it. */
    @SuppressWarnings("ReferenceEquality")
    private void takeOver(Copy copy, Deque<Runnable> undo) {
        MappedEntity entity = copy.entity();
        EntityPersister persister = entity.persister();
        Object instance = copy.instance();
        Object id = entity.id().idOf(copy.key(), session);
        Object restored = Hibernate.unproxy(session.find(entity.type().javaType(), id));
        if (restored == null || restored == instance) {
            return;
        }
        if (entity.keyOfInstance(instance, session) == null) {
            Object former = persister.getIdentifier(instance, session);
            undo.push(() -> persister.setIdentifier(instance, former, session));
            persister.setIdentifier(instance, id, session);
        }
        Stream<Attribute> empty = schema.associationsFrom(entity.type()).stream()
                .filter(Association::removesOrphans)
                .map(Association::attribute)
                .filter(attribute -> Hibernate.isInitialized(valueOf(entity, instance, attribute))
                        && elementsOf(entity, instance, attribute).isEmpty());
        for (Attribute attribute : Stream.concat(
                        Stream.of(entity.version(), entity.markerAttribute()).filter(Objects::nonNull), empty)
                .distinct()
                .toList()) {
            Object outer = persister.getValue(instance, attribute.stateIndex());
            undo.push(() -> persister.setValue(instance, attribute.stateIndex(), outer));
            persister.setValue(
                    instance,
                    attribute.stateIndex(),
                    attribute.replacedIn(outer, valueOf(entity, restored, attribute), session));
        }
    }

    /** Under {@code @MapsId}, Hibernate fills in the id from the references only as it persists. */
    private @Nullable Key derivedKey(MappedEntity entity, Object instance) {
        Map<String, @Nullable Object> columns = new HashMap<>();
        for (Attribute attribute :
                Lists.filter(entity.attributes().values(), each -> each.isInId() && each.column() != null)) {
            columns.put(attribute.requireColumn().name(), valueOf(entity, instance, attribute));
        }
        for (Association association : Lists.filter(
                schema.associationsFrom(entity.type()),
                each -> each.route().reverse().endsAtKeyHolder())) {
            MappedLink.Reference reference =
                    schema.of(association.route().relationship()).toRight();
            Object other = reference.naturalKey() == null ? valueOf(entity, instance, association.attribute()) : null;
            Key key = other == null ? null : schema.of(association.route().to()).keyOfInstance(other, session);
            for (int i = 0; key != null && i < reference.columns().size(); i++) {
                columns.put(reference.columns().get(i), key.part(i));
            }
        }
        List<Object> parts = entity.id().columns().stream()
                .map(column -> columns.get(column.name()))
                .filter(Objects::nonNull)
                .toList();
        return parts.size() == entity.id().columns().size() ? Key.of(parts) : null;
    }

    private Stream<?> mergedWith(MappedEntity entity, Object instance) {
        return schema.associationsFrom(entity.type()).stream()
                .filter(Association::cascadesMerge)
                .map(Association::attribute)
                .distinct()
                .filter(attribute -> Hibernate.isInitialized(valueOf(entity, instance, attribute)))
                .flatMap(attribute -> elementsOf(entity, instance, attribute).stream())
                .filter(other -> other != null && Hibernate.isInitialized(other));
    }

    private static Collection<?> elementsOf(MappedEntity entity, Object instance, Attribute attribute) {
        Object value = valueOf(entity, instance, attribute);
        return value == null || attribute.mapping().isPluralAttributeMapping()
                ? Association.elementsOf(value)
                : List.of(value);
    }

    private static @Nullable Object valueOf(MappedEntity entity, Object instance, Attribute attribute) {
        return attribute.isInId()
                ? attribute.of(instance, new Object[0], entity.persister())
                : attribute.within(entity.persister().getValue(instance, attribute.stateIndex()));
    }
}

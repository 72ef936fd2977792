package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.KeptValue;
import io.github.deepsync.internal.schema.MappedEntity;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** Undoes what an application does to the attributes that only DeepSync writes, in entities and in what is stored of them. */
public final class KeptValueGuard {
    private KeptValueGuard() {}

    /**
     * Gives an entity that is about to be inserted, and its state, valid values.
     *
     * @param imported whether the values that it brings along are to be stored
     */
    public static void initialize(
            MappedEntity entity,
            Object instance,
            @Nullable Object[] state,
            boolean imported,
            @Nullable SharedSessionContractImplementor session) {
        Attribute marker = entity.markerAttribute();
        if (marker != null && marker.requireColumn().javaType() == Long.class && marker.in(state) == null) {
            // Null would slip past a unique index that has the marker in it.
            set(entity, instance, state, marker, 0L, session);
        }
        for (KeptValue kept : entity.kept()) {
            Attribute attribute = kept.attribute();
            // A roll-up is computed after the insert, whatever it holds.
            if (attribute.in(state) == null
                    || (!imported && (attribute.equals(entity.flag()) || attribute.equals(entity.deletedBy())))) {
                set(entity, instance, state, attribute, kept.initial(), session);
            }
        }
    }

    /** Puts the stored values back into a managed entity. */
    public static void reset(MappedEntity entity, Object instance, EventSource session) {
        EntityEntry entry = entity.kept().isEmpty()
                ? null
                : session.getPersistenceContextInternal().getEntry(instance);
        if (entry != null && entry.getLoadedState() != null) {
            reset(entity, instance, entry.getLoadedState(), entry.getLoadedState(), session);
        }
    }

    /** Puts the stored values back into an entity, and into the state that an update is about to leave in the session. */
    public static void reset(
            MappedEntity entity,
            Object instance,
            @Nullable Object[] state,
            @Nullable Object[] stored,
            EventSource session) {
        for (KeptValue kept : entity.kept()) {
            Object value = kept.attribute().in(stored);
            if (value != LazyPropertyInitializer.UNFETCHED_PROPERTY) {
                set(entity, instance, state, kept.attribute(), value, session);
            }
        }
    }

    private static void set(
            MappedEntity entity,
            Object instance,
            @Nullable Object[] state,
            Attribute attribute,
            @Nullable Object value,
            @Nullable SharedSessionContractImplementor session) {
        int index = attribute.stateIndex();
        Column column = attribute.requireColumn();
        // Only an embeddable needs a session to be copied.
        if (session == null && attribute.path().contains(".")) {
            return;
        }
        if (!column.same(attribute.in(state), value)) {
            state[index] = session == null ? value : attribute.replacedIn(state[index], value, session);
        }
        if (column.same(attribute.within(entity.persister().getValue(instance, index)), value)) {
            return;
        }
        if (session == null) {
            entity.persister().setValue(instance, index, value);
        } else {
            ReplacedEmbeddables.set(session, entity.persister(), instance, attribute, value);
        }
    }
}

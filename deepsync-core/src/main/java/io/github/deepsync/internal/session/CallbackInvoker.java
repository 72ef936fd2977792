package io.github.deepsync.internal.session;

import io.github.deepsync.internal.bridge.Envers;
import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.bridge.SearchListener;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.session.entities.KeptValueGuard;
import io.github.deepsync.internal.session.entities.PersistenceContextPatcher;
import io.github.deepsync.internal.session.entities.ReplacedEmbeddables;
import io.github.deepsync.internal.session.search.SearchIndex;
import io.github.deepsync.internal.sql.writes.Mutations;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.PostDeleteEvent;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.generator.BeforeExecutionGenerator;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** Calls the callbacks and Hibernate's listeners for entities whose rows DeepSync has written itself. */
record CallbackInvoker(EventSource session, Mutations mutations, CallbackWitness witness, SearchIndex search) {

    /** A copy of an entity's state that later changes do not affect. */
    @Nullable
    Object[] snapshot(MappedEntity entity, Object instance) {
        Type[] types = entity.persister().getPropertyTypes();
        @Nullable Object[] state = entity.persister().getValues(instance);
        for (int i = 0; i < state.length; i++) {
            if (Attribute.isValue(state[i])) {
                state[i] = types[i].deepCopy(state[i], session.getFactory());
            }
        }
        return state;
    }

    /**
     * Shows an update. What {@code @PreUpdate} changes is written too, as Hibernate would have.
     *
     * @param stateBefore gives an entity's state before the cascade, and may change the copy of its present state to do so
     */
    void updated(
            MappedEntity entity,
            Map<Key, Object> entities,
            BiFunction<Key, @Nullable Object[], @Nullable Object[]> stateBefore) {
        EntityPersister persister = entity.persister();
        Map<Key, @Nullable Object[]> before = new HashMap<>();
        CallbackEdits edits = new CallbackEdits(session, entity);
        entities.forEach((key, instance) -> {
            before.put(key, stateBefore.apply(key, snapshot(entity, instance)));
            @Nullable Object[] written = snapshot(entity, instance);
            HibernateVersions.callbacks(session.getFactory()).preUpdate(instance);
            KeptValueGuard.reset(entity, instance, session);
            entity.lifecycle().generated().forEach(attribute -> generate(persister, instance, attribute));
            @Nullable Object[] edited = snapshot(entity, instance);
            int[] dirty = changed(persister, instance, written, edited);
            if (dirty.length > 0) {
                edits.add(key, instance, edited, dirty);
                witness.callbackEdited(entity, key, written, edited, dirty);
            }
        });
        edits.write(mutations);
        EntityPersister forEnvers = entity.kept().isEmpty()
                ? null
                : Envers.withUpdatable(persister, entity.kept().stream().mapToInt(kept -> kept.attribute()
                        .stateIndex()));
        entities.forEach((key, instance) -> {
            Object[] state = persister.getValues(instance);
            @Nullable Object[] old = Objects.requireNonNull(before.get(key));
            int[] dirty = changed(persister, instance, old, state);
            PostUpdateEvent event =
                    HibernateVersions.postUpdate(instance, idOf(instance), state, old, dirty, persister, session);
            PostUpdateEvent audited = forEnvers == null
                    ? event
                    : HibernateVersions.postUpdate(instance, idOf(instance), state, old, dirty, forEnvers, session);
            fire(
                    EventType.POST_UPDATE,
                    listener -> listener.onPostUpdate(Envers.isListener(listener) ? audited : event));
            search.cascaded(entity, event);
        });
    }

    /** Shows an update to Hibernate Search alone. */
    void indexed(MappedEntity entity, Object instance, @Nullable Object[] before) {
        EntityPersister persister = entity.persister();
        Object[] state = persister.getValues(instance);
        PostUpdateEvent event = HibernateVersions.postUpdate(
                instance,
                idOf(instance),
                state,
                before,
                changed(persister, instance, before, state),
                persister,
                session);
        fire(EventType.POST_UPDATE, listener -> {
            if (SearchListener.is(listener)) {
                listener.onPostUpdate(event);
            }
        });
    }

    void removed(MappedEntity entity, Map<Key, Object> entities, Runnable write) {
        Map<Key, @Nullable Object[]> before = new HashMap<>();
        entities.forEach((key, instance) -> before.put(key, snapshot(entity, instance)));
        entities.values().forEach(HibernateVersions.callbacks(session.getFactory())::preRemove);
        write.run();
        entities.forEach((key, instance) -> {
            PostDeleteEvent event = HibernateVersions.postDelete(
                    instance, idOf(instance), entity.persister().getValues(instance), entity.persister(), session);
            fire(EventType.POST_DELETE, listener -> listener.onPostDelete(event));
            // As with remove(), what the callbacks change in the entity is not saved.
            @Nullable Object[] after = snapshot(entity, instance);
            PersistenceContextPatcher.settle(
                    session,
                    instance,
                    after,
                    changed(entity.persister(), instance, Objects.requireNonNull(before.get(key)), after));
        });
    }

    private int[] changed(
            EntityPersister persister, Object instance, @Nullable Object[] before, @Nullable Object[] after) {
        return Objects.requireNonNullElse(persister.findDirty(after, before, instance, session), new int[0]);
    }

    private void generate(EntityPersister persister, Object instance, Attribute attribute) {
        Object outer = persister.getValue(instance, attribute.stateIndex());
        Object value = ((BeforeExecutionGenerator) Objects.requireNonNull(attribute.generator()))
                .generate(session, instance, attribute.within(outer), org.hibernate.generator.EventType.UPDATE);
        ReplacedEmbeddables.set(session, persister, instance, attribute, value);
    }

    private <L> void fire(EventType<L> type, Consumer<L> call) {
        HibernateInternals.listeners(session.getFactory(), type).stream()
                .filter(listener -> !witness.isOwn(listener))
                .forEach(call);
    }

    private Object idOf(Object instance) {
        return session.getPersistenceContextInternal().getEntry(instance).getId();
    }
}

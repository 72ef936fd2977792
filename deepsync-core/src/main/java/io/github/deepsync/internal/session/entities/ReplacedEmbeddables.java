package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.schema.Attribute;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityEntryExtraState;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.event.spi.EventSource;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.ComponentType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * The embeddables that DeepSync has replaced by copies in one entity. The application may still hold one and edit it, and
 * each flush carries such edits over. It hangs on the entity's entry, and so lasts as long as that.
 */
public final class ReplacedEmbeddables implements EntityEntryExtraState {

    /** An original, and what it held when it was last looked at. */
    private static final class Replaced {
        final int index;
        final Object original;

        @Nullable
        Object seen;

        @Nullable
        Object copy;

        Replaced(int index, Object original) {
            this.index = index;
            this.original = original;
        }
    }

    /** A long transaction may replace one again and again, and nobody holds them all. */
    private static final int MOST = 16;

    private final List<Replaced> replaced = new ArrayList<>();
    private @Nullable EntityEntryExtraState next;

    /** Gives an attribute of an entity a value, with no effect on others that share its embeddable. */
    @SuppressWarnings("ReferenceEquality")
    public static void set(
            SharedSessionContractImplementor session,
            EntityPersister persister,
            Object instance,
            Attribute attribute,
            @Nullable Object value) {
        int index = attribute.stateIndex();
        Object outer = persister.getValue(instance, index);
        Object copy = attribute.replacedIn(outer, value, session);
        persister.setValue(instance, index, copy);
        EntityEntry entry = outer != null && attribute.stateType() instanceof ComponentType
                ? session.getPersistenceContextInternal().getEntry(instance)
                : null;
        if (entry == null || outer == null) {
            return;
        }
        ReplacedEmbeddables all = entry.getExtraState(ReplacedEmbeddables.class);
        if (all == null) {
            all = new ReplacedEmbeddables();
            entry.addExtraState(all);
        }
        Replaced original = new Replaced(index, outer);
        original.seen = attribute.stateType().deepCopy(outer, session.getFactory());
        original.copy = outer;
        all.replaced.add(original);
        all.replaced.stream().filter(each -> each.copy == outer).forEach(each -> each.copy = copy);
        if (all.replaced.size() > MOST) {
            all.replaced.remove(MOST / 2);
        }
    }

    @SuppressWarnings("ReferenceEquality")
    public static void carryEditsOver(EventSource session, Object instance, EntityEntry entry) {
        ReplacedEmbeddables all = entry.getExtraState(ReplacedEmbeddables.class);
        for (Replaced each : all == null ? List.<Replaced>of() : all.replaced) {
            ComponentType type = (ComponentType) entry.getPersister().getPropertyTypes()[each.index];
            if (each.copy == entry.getPersister().getValue(instance, each.index)
                    && !type.isSame(each.seen, each.original)) {
                each.copy = withEdits(type, each.seen, each.original, each.copy, session);
                entry.getPersister().setValue(instance, each.index, each.copy);
                each.seen = type.deepCopy(each.original, session.getFactory());
            }
        }
    }

    private static @Nullable Object withEdits(
            Type type, @Nullable Object seen, @Nullable Object edited, @Nullable Object copy, EventSource session) {
        if (!(type instanceof ComponentType component) || seen == null || edited == null || copy == null) {
            return type.isSame(seen, edited) ? copy : edited;
        }
        @Nullable Object[] values = component.getPropertyValues(copy, session).clone();
        for (int i = 0; i < values.length; i++) {
            values[i] = withEdits(
                    component.getSubtypes()[i],
                    component.getPropertyValue(seen, i),
                    component.getPropertyValue(edited, i),
                    values[i],
                    session);
        }
        return component.replacePropertyValues(copy, values, session);
    }

    @Override
    public void addExtraState(EntityEntryExtraState state) {
        if (next == null) {
            next = state;
        } else {
            next.addExtraState(state);
        }
    }

    @Override
    public <T extends EntityEntryExtraState> @Nullable T getExtraState(Class<T> type) {
        return next == null ? null : type.isInstance(next) ? type.cast(next) : next.getExtraState(type);
    }
}

package io.github.deepsync.internal.capture.flush;

import io.github.deepsync.internal.schema.MappedEntity;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.hibernate.engine.spi.Status;
import org.hibernate.event.spi.FlushEntityEvent;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Has a dynamic update write what {@code @PreUpdate} changes inside an embeddable or another mutable value. Hibernate
 * looks for a callback's changes by comparing the value with itself, and so finds none. It asks this event for the dirty
 * attributes once more after the callbacks.
 */
@SuppressWarnings("serial")
final class RecheckedFlushEvent extends FlushEntityEvent {

    private RecheckedFlushEvent(FlushEntityEvent original) {
        super(original.getSession(), original.getEntity(), original.getEntityEntry());
    }

    static boolean isNeededFor(MappedEntity entity) {
        return entity.dynamicUpdate() && entity.lifecycle().observesUpdates();
    }

    /** Runs Hibernate's check with such an event, and leaves the outcome in the original. */
    static void standIn(FlushEntityEvent original, Consumer<FlushEntityEvent> check) {
        RecheckedFlushEvent event = new RecheckedFlushEvent(original);
        check.accept(event);
        original.setPropertyValues(event.getPropertyValues());
        original.setDirtyProperties(event.getDirtyProperties());
        original.setDirtyCheckPossible(event.isDirtyCheckPossible());
        original.setHasDirtyCollection(event.hasDirtyCollection());
    }

    @Override
    public int @Nullable [] getDirtyProperties() {
        int[] dirty = super.getDirtyProperties();
        @Nullable Object[] loaded = getEntityEntry().getLoadedState();
        boolean updated = hasDirtyProperties() || (hasDirtyCollection() && isDirtyCheckPossible());
        if (!updated || loaded == null || getEntityEntry().getStatus() != Status.MANAGED) {
            return dirty;
        }
        EntityPersister persister = getEntityEntry().getPersister();
        int[] now = persister.findDirty(getPropertyValues(), loaded, getEntity(), getSession());
        if (dirty == null || now == null) {
            return dirty == null ? now : dirty;
        }
        return IntStream.concat(Arrays.stream(dirty), Arrays.stream(now))
                .distinct()
                .sorted()
                .toArray();
    }
}

package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.KeptValues;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.MergeContext;
import org.hibernate.event.spi.MergeEvent;
import org.hibernate.event.spi.MergeEventListener;
import org.jspecify.annotations.Nullable;

/** Looks at the result of each {@code merge}, which may have copied a form with fields left out. */
final class MergeListener implements MergeEventListener {
    private final Capture capture;
    private final Schema schema;

    MergeListener(Capture capture, Schema schema) {
        this.capture = capture;
        this.schema = schema;
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public void onMerge(MergeEvent event) {
        Object merged = resetKeptValues(event);
        MappedEntity entity =
                merged == null ? null : schema.find(event.getSession().getEntityPersister(null, merged));
        if (merged != null
                && entity != null
                && entity.type().isSoftDeletable()
                && event.getResult() != event.getOriginal()
                && merged != event.getOriginal()) {
            capture.stateOf(event.getSession()).removed.lastMerged = MergedCopy.of(entity, merged);
        }
    }

    @Override
    public void onMerge(MergeEvent event, MergeContext copiedAlready) {
        resetKeptValues(event);
    }

    /** Returns the managed entity, if it is one that DeepSync knows. */
    private @Nullable Object resetKeptValues(MergeEvent event) {
        if (event.getResult() == null || !Hibernate.isInitialized(event.getResult())) {
            return null;
        }
        Object merged = Hibernate.unproxy(event.getResult());
        EntityEntry entry = event.getSession().getPersistenceContextInternal().getEntry(merged);
        MappedEntity entity = entry == null ? null : schema.find(entry.getPersister());
        if (entity == null) {
            return null;
        }
        KeptValues.reset(entity, merged, event.getSession());
        return merged;
    }
}

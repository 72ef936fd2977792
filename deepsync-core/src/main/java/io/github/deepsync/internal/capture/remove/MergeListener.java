package io.github.deepsync.internal.capture.remove;

import io.github.deepsync.internal.capture.state.MergeCall;
import io.github.deepsync.internal.capture.state.MergedCopy;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.KeptValueGuard;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.MergeContext;
import org.hibernate.event.spi.MergeEvent;
import org.hibernate.event.spi.MergeEventListener;

/** Stands around each {@code merge}, which may copy a form with fields left out. */
public record MergeListener(List<MergeEventListener> mergers, SessionStates sessions, Schema schema)
        implements MergeEventListener {

    @Override
    public void onMerge(MergeEvent event) {
        around(event, listener -> listener.onMerge(event));
    }

    @Override
    public void onMerge(MergeEvent event, MergeContext copiedAlready) {
        around(event, listener -> listener.onMerge(event, copiedAlready));
    }

    @SuppressWarnings("ReferenceEquality")
    private void around(MergeEvent event, Consumer<MergeEventListener> merge) {
        SessionState state = sessions.of(event.getSession());
        MergeCall outer = state.merging;
        MergeCall call =
                new MergeCall(event.getOriginal(), outer != null, outer == null ? new ArrayList<>() : outer.merged());
        state.merging = call;
        try {
            mergers.forEach(merge);
        } finally {
            state.merging = outer;
        }
        if (event.getResult() == null || !Hibernate.isInitialized(event.getResult())) {
            return;
        }
        Object merged = Hibernate.unproxy(event.getResult());
        EntityEntry entry = state.session.getPersistenceContextInternal().getEntry(merged);
        MappedEntity entity = entry == null ? null : schema.find(entry.getPersister());
        if (entity == null || event.getResult() == event.getOriginal() || merged == event.getOriginal()) {
            return;
        }
        KeptValueGuard.reset(entity, merged, state.session);
        call.merged().add(merged);
        if (outer == null && entity.type().isSoftDeletable()) {
            state.removed.lastMerged = MergedCopy.of(entity, merged, call.merged());
        }
    }
}

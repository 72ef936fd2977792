package io.github.deepsync.internal.capture.softdelete;

import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SoftRemoval;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.EntityStateEditor;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.jspecify.annotations.Nullable;

/** Sets the marker of an entity with {@code @Deleted} in place of its removal, and takes that back. */
public record SoftRemover(Schema schema, CascadeTrigger trigger) {

    /** Removes an entity for a reason of its own. If it is deleted already, it no longer comes back with its sources. */
    void removeDirectly(SessionState state, MappedEntity entity, EntityEntry entry, Object instance, boolean orphan) {
        if (!orphan) {
            state.transaction()
                    .softRemovals
                    .computeIfPresent(instance, (unused, earlier) -> new SoftRemoval(false, earlier.keptReferences()));
        }
        if (!remove(state, entity, entry, instance, orphan)
                && entry.isExistsInDatabase()
                && !trigger.isSuspended()
                && !state.removed.unflushedMarks.contains(instance)) {
            state.backlog()
                    .changes
                    .markedDirectly
                    .add(entity.type(), entity.id().keyOf(entry.getId(), state.session));
            state.removed.deletedAgain.add(instance);
        }
    }

    /** Returns false for an entity that is deleted already, and leaves it alone. */
    boolean remove(SessionState state, MappedEntity entity, EntityEntry entry, Object instance, boolean orphan) {
        if (entity.isMarked(instance)) {
            return false;
        }
        if (entry.isReadOnly()) {
            state.session.setReadOnly(instance, false);
        }
        setMarker(state, entity, instance, entity.requireMarker().deletedValue(state.removed.now()));
        state.removed.unflushedMarks.add(instance);
        state.removed.types.add(entity.type());
        state.transaction().softRemovals.put(instance, new SoftRemoval(orphan));
        state.transaction().hasRemovedOrphans |= orphan;
        return true;
    }

    /**
     * Removes the orphans that have no new parent, and takes back those that have found one since. To be called after a
     * flush has cascaded, when all parents are in the session, and before it looks at any entity.
     */
    public void settleOrphans(SessionState state) {
        PersistenceContext context = state.session.getPersistenceContextInternal();
        IdentityHashMap<Object, SoftRemoval> removals = state.transaction().softRemovals;
        // A session that was cleared leaves entries behind. Else only orphans are a reason to look through them all at
        // each flush.
        if (!state.transaction().hasRemovedOrphans
                && state.removed.orphans.isEmpty()
                && removals.size() <= context.getNumberOfManagedEntities()) {
            return;
        }
        removals.keySet().removeIf(instance -> !isStillRemoved(context.getEntry(instance), instance));
        List<Object> fresh =
                state.removed.orphans.stream().filter(context::isEntryFor).toList();
        state.removed.orphans.clear();
        Set<Object> orphans = Collections.newSetFromMap(new IdentityHashMap<>());
        orphans.addAll(fresh);
        removals.forEach((instance, removal) -> {
            if (removal.orphan()) {
                orphans.add(instance);
            }
        });
        if (orphans.isEmpty()) {
            return;
        }
        IdentityHashMap<Object, List<Route>> adopted = OrphanAdoptions.among(orphans, schema, state);
        adopted.forEach((instance, routes) -> adopt(state, instance, routes));
        fresh.stream()
                .filter(instance -> !adopted.containsKey(instance))
                .forEach(instance ->
                        removeDirectly(state, entityOf(state, instance), context.getEntry(instance), instance, true));
    }

    /** Does nothing unless this transaction has removed the entity. */
    void takeBack(SessionState state, Object instance) {
        boolean unwritten = state.removed.unflushedMarks.remove(instance);
        if ((state.transaction().softRemovals.remove(instance) != null || unwritten)
                && state.session.contains(instance)) {
            MappedEntity entity = entityOf(state, instance);
            setMarker(state, entity, instance, entity.requireMarker().liveValue());
        }
    }

    /** The references that were kept for a restore go again, unless they lead to a new parent. */
    @SuppressWarnings("ReferenceEquality")
    private void adopt(SessionState state, Object instance, List<Route> fromParents) {
        SoftRemoval removal = state.transaction().softRemovals.get(instance);
        if (removal == null || !removal.orphan()) {
            return;
        }
        takeBack(state, instance);
        MappedEntity entity = entityOf(state, instance);
        removal.keptReferences().forEach((reference, kept) -> {
            if (reference.attribute().in(entity.persister().getValues(instance)) == kept
                    && fromParents.stream().noneMatch(reference.route().reverse()::isAlong)) {
                EntityStateEditor.set(state.session, entity, instance, reference.attribute(), null);
            }
        });
    }

    private boolean isStillRemoved(@Nullable EntityEntry entry, Object instance) {
        return entry != null
                && Objects.requireNonNull(schema.find(entry.getPersister())).isMarked(instance);
    }

    private static void setMarker(SessionState state, MappedEntity entity, Object instance, @Nullable Object value) {
        EntityStateEditor.set(state.session, entity, instance, Objects.requireNonNull(entity.markerAttribute()), value);
    }

    private MappedEntity entityOf(SessionState state, Object instance) {
        return Objects.requireNonNull(schema.find(state.session.getEntityPersister(null, instance)));
    }
}

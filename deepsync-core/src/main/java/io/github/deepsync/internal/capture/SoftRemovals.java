package io.github.deepsync.internal.capture;

import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.EntityStateEditor;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.jspecify.annotations.Nullable;

/** Sets the marker of an entity with {@code @Deleted} in place of its removal, and takes that back. */
final class SoftRemovals {
    private final Schema schema;
    private final Host host;

    SoftRemovals(Schema schema, Host host) {
        this.schema = schema;
        this.host = host;
    }

    /** Removes an entity for a reason of its own. If it is deleted already, it no longer comes back with its sources. */
    void removeDirectly(SessionState state, Object instance, boolean orphan) {
        EntityEntry entry = entryOf(state, instance);
        MappedEntity entity = entityOf(state, instance);
        if (!orphan) {
            state.transaction()
                    .softRemovals
                    .computeIfPresent(instance, (unused, earlier) -> new SoftRemoval(false, earlier.keptReferences()));
        }
        if (!entity.isMarked(instance)) {
            remove(state, instance, orphan);
        } else if (entry.isExistsInDatabase() && !host.isSuspended() && !state.removed.marked.contains(instance)) {
            state.backlog().changes.markedDirectly(entity.type(), entity.id().keyOf(entry.getId(), state.session));
            state.removed.deletedAgain.add(instance);
        }
    }

    /** Leaves an entity alone that is deleted already. */
    void remove(SessionState state, Object instance, boolean orphan) {
        MappedEntity entity = entityOf(state, instance);
        if (entity.isMarked(instance)) {
            return;
        }
        if (entryOf(state, instance).isReadOnly()) {
            state.session.setReadOnly(instance, false);
        }
        setMarker(state, instance, entity.requireMarker().deletedValue(state.removed.now()));
        state.removed.marked.add(instance);
        state.removed.types.add(entity.type());
        state.transaction().softRemovals.put(instance, new SoftRemoval(orphan));
    }

    /**
     * Removes the orphans that have no new parent, and takes back those that have found one since. To be called after a
     * flush has cascaded, when all parents are in the session, and before it looks at any entity.
     */
    void settleOrphans(SessionState state) {
        PersistenceContext context = state.session.getPersistenceContextInternal();
        IdentityHashMap<Object, SoftRemoval> removals = state.transaction().softRemovals;
        if (removals.isEmpty() && state.removed.orphans.isEmpty()) {
            return;
        }
        removals.keySet()
                .removeIf(instance -> !context.isEntryFor(instance)
                        || !entityOf(state, instance).isMarked(instance));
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
        IdentityHashMap<Object, List<Route>> adopted = Adoptions.among(orphans, schema, state);
        adopted.forEach((instance, routes) -> adopt(state, instance, routes));
        fresh.stream()
                .filter(instance -> !adopted.containsKey(instance))
                .forEach(instance -> removeDirectly(state, instance, true));
    }

    /** Does nothing unless this transaction has removed the entity. */
    void takeBack(SessionState state, Object instance) {
        boolean unwritten = state.removed.marked.remove(instance);
        if ((state.transaction().softRemovals.remove(instance) != null || unwritten)
                && state.session.contains(instance)) {
            setMarker(state, instance, entityOf(state, instance).requireMarker().liveValue());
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

    private void setMarker(SessionState state, Object instance, @Nullable Object value) {
        MappedEntity entity = entityOf(state, instance);
        EntityStateEditor.set(state.session, entity, instance, Objects.requireNonNull(entity.markerAttribute()), value);
    }

    private MappedEntity entityOf(SessionState state, Object instance) {
        return Objects.requireNonNull(schema.find(entryOf(state, instance).getPersister()));
    }

    private static EntityEntry entryOf(SessionState state, Object instance) {
        return state.session.getPersistenceContextInternal().getEntry(instance);
    }
}

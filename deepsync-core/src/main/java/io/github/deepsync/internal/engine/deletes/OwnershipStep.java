package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.DeleteRestrictedException;
import io.github.deepsync.internal.engine.agenda.Cause;
import io.github.deepsync.internal.engine.agenda.HeldDelete;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.IdFormat;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import io.github.deepsync.internal.store.TypedKey;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Does for the rows that DeepSync removes physically what {@code CascadeType.REMOVE} would have, had Hibernate removed
 * them. There is no vote, and each part goes as {@code remove} would take it. It also finds the rows that {@code @OnDelete} will take.
 */
record OwnershipStep(CascadeContext context, DeleteState state, DeleteEffects effects) {

    /** Returns whether there were any rows to look at. */
    boolean run() {
        if (!state.owners.isEmpty()) {
            follow(state.owners, context.graph()::partsOf, this::remove);
        } else if (!state.referred.isEmpty()) {
            follow(state.referred, context.graph()::databaseCascadesFrom, this::leaveToDatabase);
        } else {
            return false;
        }
        return true;
    }

    private void follow(
            GroupedKeys<EntityType> waiting,
            Function<EntityType, List<Route>> routes,
            BiConsumer<Route, List<StoredRow>> take) {
        EntityType type = waiting.groups().iterator().next();
        Set<Key> owners = waiting.take(type);
        for (Route route : routes.apply(type)) {
            List<StoredRow> parts = context
                    .access()
                    .locker()
                    .lockReached(new RowSet.ReachedFrom(route, owners, Liveness.ANY), List.of())
                    .stream()
                    .filter(row -> !state.doomed.contains(route.to(), row.key()))
                    .toList();
            parts.forEach(row -> state.requireNotSpared(route.to(), row));
            if (!parts.isEmpty()) {
                take.accept(route, parts);
            }
        }
    }

    private void leaveToDatabase(Route route, List<StoredRow> parts) {
        parts.forEach(row -> state.held.add(new HeldDelete(new TypedKey(route.to(), row.key()), () -> {})));
        effects.goingAnyway(route.to(), StoredRow.keys(parts));
    }

    private void remove(Route route, List<StoredRow> parts) {
        Cause cause = new Cause(route, List.of());
        switch (route.to().deleteStyle()) {
            case PHYSICAL, MARKER -> effects.doom(route.to(), StoredRow.keys(parts), state.atNow(), false, cause);
            case SOFT_REMOVE, DELETED ->
                effects.change(
                        RowSet.Keys.ofRows(route.to(), StoredRowList.where(parts, StoredRow::live)),
                        new Change.SoftDelete(state.atNow(), true),
                        cause);
            case OPAQUE ->
                throw new DeleteRestrictedException(
                        "Cannot physically delete " + route.from() + ": JPA cascades its removal to " + route.to() + " "
                                + IdFormat.of(StoredRow.keys(parts))
                                + ", which has @SQLDelete and no @SoftDeleteMarker. Put @SoftDeleteMarker on the attribute that the statement sets.");
        }
    }
}

package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.DeleteRestrictedException;
import io.github.deepsync.internal.engine.work.Cause;
import io.github.deepsync.internal.engine.work.Context;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.Ids;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.StoredRow;
import java.util.List;
import java.util.Set;

/**
 * Does for the rows that DeepSync removes physically what {@code CascadeType.REMOVE} would have, had Hibernate removed
 * them. There is no vote, and each part goes as {@code remove} would take it.
 */
final class OwnershipStep {

    private final Context context;
    private final DeleteEffects effects;
    private final Deletions deletions;

    OwnershipStep(Context context, Deletions deletions) {
        this.context = context;
        this.effects = new DeleteEffects(context, deletions);
        this.deletions = deletions;
    }

    void run() {
        EntityType type = deletions.owners.groups().iterator().next();
        Set<Key> owners = deletions.owners.take(type);
        for (Route route : context.graph().partsOf(type)) {
            List<StoredRow> parts = context.access().locker().lockReached(route, owners, Liveness.ANY, null).stream()
                    .filter(row -> !deletions.doomed.contains(route.to(), row.key()))
                    .toList();
            if (!parts.isEmpty()) {
                remove(route, parts);
            }
        }
    }

    private void remove(Route route, List<StoredRow> parts) {
        Cause cause = new Cause(route, List.of());
        switch (route.to().deleteStyle()) {
            case PHYSICAL, MARKER ->
                effects.doom(route.to(), StoredRow.keys(parts), key -> deletions.now, false, cause);
            case SOFT_REMOVE ->
                effects.softDelete(
                        route.to(),
                        StoredRow.keys(parts.stream().filter(StoredRow::live).toList()),
                        key -> deletions.now,
                        cause);
            case OPAQUE ->
                throw new DeleteRestrictedException(
                        "Cannot physically delete " + route.from() + ": JPA cascades its removal to " + route.to() + " "
                                + Ids.of(StoredRow.keys(parts))
                                + ", which has @SQLDelete and no @SoftDeleteMarker. Put @SoftDeleteMarker on the attribute that the statement sets.");
        }
    }
}

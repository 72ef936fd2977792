package io.github.deepsync.internal.engine.deletes;

import io.github.deepsync.internal.engine.agenda.HeldDelete;
import io.github.deepsync.internal.engine.plan.CascadeContext;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.GroupedKeys;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.TypedKey;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Removes the doomed rows so that no foreign key is left dangling on the way: a row goes before those it refers to.
 * Hibernate's held deletes take their places among them, in their own order as far as that allows.
 */
final class RemovalOrder {

    private final CascadeContext context;
    private final GroupedKeys<EntityType> doomed;
    private final List<HeldDelete> held;
    private final GroupedKeys<EntityType> heldRows;

    /** For each row that is to go, the others that it refers to, and how many refer to it. */
    private final Map<TypedKey, List<TypedKey>> references = new HashMap<>();

    private final Map<TypedKey, Integer> referrers = new HashMap<>();
    private GroupedKeys<EntityType> free = new GroupedKeys<>();

    RemovalOrder(CascadeContext context, DeleteState state) {
        this.context = context;
        this.doomed = state.doomed;
        this.held = state.held;
        this.heldRows = state.heldRows;
    }

    void removeAll() {
        heldRows.forEach((type, keys) -> keys.forEach(key -> doomed.remove(type, key)));
        removeWholeTypes();
        readReferences();
        findFreeRows();
        Deque<HeldDelete> waiting = new ArrayDeque<>(held);
        while (!doomed.isEmpty() || !waiting.isEmpty()) {
            if (!removeFreeRows() && !runFreeDelete(waiting)) {
                breakCycles();
            }
        }
        held.clear();
        context.access().writer().catchUp();
    }

    /** Most types can go all at once, which spares reading their links. */
    private void removeWholeTypes() {
        doomed.groups().stream()
                .filter(type -> keysInto(type).isEmpty())
                .findFirst()
                .ifPresent(type -> {
                    destroy(type, doomed.take(type));
                    removeWholeTypes();
                });
    }

    private void destroy(EntityType type, Set<Key> keys) {
        context.writes().write(RowSet.Keys.of(type, keys), new Change.Destroy(), List.of());
    }

    private void readReferences() {
        Set<EntityType> types = new LinkedHashSet<>(doomed.groups());
        types.addAll(heldRows.groups());
        for (EntityType type : types) {
            for (Route route : keysInto(type)) {
                for (Link link : context.reader().links(route.reverse(), going(route.to()), Liveness.ANY)) {
                    TypedKey holder = new TypedKey(route.to(), link.from());
                    TypedKey referred = new TypedKey(type, link.to());
                    if (isGoing(referred)) {
                        references
                                .computeIfAbsent(holder, unused -> new ArrayList<>())
                                .add(referred);
                        referrers.merge(referred, 1, Integer::sum);
                        context.heap().hold(2 * (Footprint.MAP_ENTRY + Footprint.RECORD));
                    }
                }
            }
        }
    }

    private boolean removeFreeRows() {
        GroupedKeys<EntityType> layer = free;
        free = new GroupedKeys<>();
        layer.forEach((type, keys) -> {
            destroy(type, keys);
            keys.forEach(key -> doomed.remove(type, key));
        });
        layer.forEach((type, keys) -> keys.forEach(key -> release(new TypedKey(type, key))));
        return !layer.isEmpty();
    }

    /** Runs the first held deletes that nothing refers to any more. */
    private boolean runFreeDelete(Deque<HeldDelete> waiting) {
        boolean ran = false;
        for (Iterator<HeldDelete> deletes = waiting.iterator(); deletes.hasNext(); ) {
            HeldDelete delete = deletes.next();
            TypedKey row = delete.row();
            if (row == null || !referrers.containsKey(row)) {
                deletes.remove();
                delete.statement().run();
                ran = true;
                if (row != null) {
                    heldRows.remove(row.type(), row.key());
                    release(row);
                }
            } else if (ran) {
                break;
            }
        }
        return ran;
    }

    /** The rows that are left refer to each other. Their optional keys are cleared, and the database judges the rest. */
    private void breakCycles() {
        Set<EntityType> types = referrers.keySet().stream().map(TypedKey::type).collect(Collectors.toSet());
        for (EntityType type : types) {
            keysInto(type).stream()
                    .filter(route -> route.relationship().kind() == Relationship.Kind.OPTIONAL_KEY)
                    .forEach(route -> context.access()
                            .writer()
                            .write(RowSet.Keys.of(route.to(), going(route.to())), new Change.ClearKey(route)));
        }
        int before = references.values().stream().mapToInt(List::size).sum();
        references.clear();
        referrers.clear();
        readReferences();
        if (references.values().stream().mapToInt(List::size).sum() == before) {
            references.clear();
            referrers.clear();
        }
        findFreeRows();
    }

    private void findFreeRows() {
        doomed.forEach((type, keys) -> keys.stream()
                .filter(key -> !referrers.containsKey(new TypedKey(type, key)))
                .forEach(key -> free.add(type, key)));
    }

    private void release(TypedKey gone) {
        for (TypedKey referred : Objects.requireNonNullElse(references.remove(gone), List.<TypedKey>of())) {
            boolean isFree =
                    referrers.computeIfPresent(referred, (unused, count) -> count == 1 ? null : count - 1) == null;
            if (isFree && doomed.contains(referred.type(), referred.key())) {
                free.add(referred.type(), referred.key());
            }
        }
    }

    /** The routes to the types that refer to this one, and have rows yet to go. */
    private List<Route> keysInto(EntityType type) {
        return context.graph().routesFrom(type).stream()
                .filter(route -> route.endsAtKeyHolder() && (doomed.has(route.to()) || heldRows.has(route.to())))
                .toList();
    }

    private List<Key> going(EntityType type) {
        return Stream.concat(doomed.get(type).stream(), heldRows.get(type).stream())
                .toList();
    }

    private boolean isGoing(TypedKey row) {
        return doomed.contains(row.type(), row.key()) || heldRows.contains(row.type(), row.key());
    }
}

package io.github.deepsync.internal.capture.softdelete;

import io.github.deepsync.internal.capture.state.LinkEnds;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.Hibernate;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.Status;
import org.jspecify.annotations.Nullable;

/**
 * Finds the orphans that have been given a parent. One that merely still stands in another association has not: a row
 * with two owners goes when either lets go of it.
 */
final class OrphanAdoptions {

    /** A parent has an orphan now, and had it before or not. */
    private record Hold(Object orphan, Route route, boolean stored) {}

    private final Set<Object> orphans;
    private final Schema schema;
    private final LinkEnds ends;
    private final SessionState state;
    private final PersistenceContext context;
    private final List<Hold> holds = new ArrayList<>();

    private OrphanAdoptions(Set<Object> orphans, Schema schema, SessionState state) {
        this.orphans = orphans;
        this.schema = schema;
        this.ends = new LinkEnds(schema);
        this.state = state;
        this.context = state.session.getPersistenceContextInternal();
    }

    /** Looks through the session. Returns each adopted orphan with the routes from its new parents. */
    static IdentityHashMap<Object, List<Route>> among(Set<Object> orphans, Schema schema, SessionState state) {
        return new OrphanAdoptions(orphans, schema, state).find();
    }

    private IdentityHashMap<Object, List<Route>> find() {
        for (Map.Entry<Object, EntityEntry> managed : context.reentrantSafeEntityEntries()) {
            MappedEntity parent = schema.find(managed.getValue().getPersister());
            if (parent != null
                    && managed.getValue().getStatus() == Status.MANAGED
                    && Hibernate.isInitialized(managed.getKey())) {
                schema.associationsFrom(parent.type()).stream()
                        .filter(OrphanAdoptions::makesAParent)
                        .forEach(association -> look(managed.getKey(), managed.getValue(), association));
            }
        }
        IdentityHashMap<Object, List<Route>> adopted = new IdentityHashMap<>();
        for (Hold hold : holds) {
            if (!hold.stored()
                    || state.removed.orphanedAlong.getOrDefault(hold.orphan(), List.of()).stream()
                            .anyMatch(hold.route()::isAlong)) {
                adopted.computeIfAbsent(hold.orphan(), unused -> new ArrayList<>())
                        .add(hold.route());
            }
        }
        return adopted;
    }

    private static boolean makesAParent(Association association) {
        return association.route().to().hasTrash()
                && (association.removesOrphans()
                        || association.cascadesRemove()
                        || (association.route().endsAtKeyHolder()
                                && !association.attribute().isInId()
                                && association.cascadesPersist()));
    }

    private void look(Object parent, EntityEntry entry, Association association) {
        Attribute attribute = association.attribute();
        Object value = attribute.within(entry.getPersister().getValue(parent, attribute.stateIndex()));
        Set<Object> now = orphansIn(association.isPlural() ? elementsOf(value) : Collections.singleton(value));
        Set<Object> before = orphansIn(
                !association.isPlural()
                        ? storedIn(entry, attribute)
                        : value instanceof PersistentCollection<?> collection
                                ? Association.elementsOf(LinkEnds.snapshotOf(state.session, collection))
                                : List.of());
        for (Object orphan : now) {
            holds.add(new Hold(
                    orphan,
                    association.route(),
                    before.contains(orphan) && !hasNewKeyTo(parent, association.route(), orphan)));
        }
        for (Object orphan : before) {
            if (association.removesOrphans() && !now.contains(orphan)) {
                List<Route> routes = state.removed.orphanedAlong.computeIfAbsent(orphan, unused -> new ArrayList<>(1));
                if (!routes.contains(association.route())) {
                    routes.add(association.route());
                }
            }
        }
    }

    /** The snapshot cannot always tell: what is added to an inverse collection before that is loaded becomes part of it. */
    private boolean hasNewKeyTo(Object parent, Route route, Object orphan) {
        EntityEntry entry = context.getEntry(orphan);
        @Nullable Object[] loaded = entry.getLoadedState();
        if (loaded == null
                || !route.endsAtKeyHolder()
                || entry.getPersister() != schema.of(route.to()).persister()) {
            return false;
        }
        @Nullable Object[] values = entry.getPersister().getValues(orphan);
        Key owner = schema.of(route.from()).keyOfInstance(parent, state.session);
        return owner != null
                && ends.referredTo(state.session, route.reverse(), orphan, values)
                        .contains(owner)
                && !ends.referredTo(state.session, route.reverse(), orphan, loaded)
                        .contains(owner);
    }

    private static Collection<?> elementsOf(@Nullable Object value) {
        if (value instanceof PersistentCollection<?> collection && !collection.wasInitialized()) {
            List<Object> queued = new ArrayList<>();
            collection.queuedAdditionIterator().forEachRemaining(queued::add);
            return queued;
        }
        return Association.elementsOf(value);
    }

    private static Collection<?> storedIn(EntityEntry entry, Attribute reference) {
        @Nullable Object[] loaded = entry.getLoadedState();
        return loaded == null || !entry.isExistsInDatabase() ? List.of() : Collections.singleton(reference.in(loaded));
    }

    private Set<Object> orphansIn(Collection<?> values) {
        Set<Object> found = Collections.newSetFromMap(new IdentityHashMap<>(2));
        for (Object value : values) {
            if (value != null && Hibernate.isInitialized(value) && orphans.contains(Hibernate.unproxy(value))) {
                found.add(Hibernate.unproxy(value));
            }
        }
        return found;
    }
}

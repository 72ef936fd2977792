package io.github.deepsync.internal.capture.softdelete;

import io.github.deepsync.internal.bridge.HibernateVersions;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.LinkEnds;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.hiding.Hiding;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowAccess;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PreInsertEvent;
import org.hibernate.event.spi.PreInsertEventListener;
import org.hibernate.event.spi.PreUpdateEvent;
import org.hibernate.event.spi.PreUpdateEventListener;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.jspecify.annotations.Nullable;

/**
 * Makes room for the new partner of a one-to-one whose former partner is deleted, and still holds the key. The
 * application cannot do that itself where it does not see the former one.
 */
public final class OneToOneSuccessors implements PreInsertEventListener, PreUpdateEventListener {

    private final SessionStates sessions;
    private final Schema schema;
    private final CascadeTrigger trigger;
    private final LinkEnds ends;

    /** For each type, the routes along its own keys to the owners that hide it once it is deleted. */
    private final Map<EntityType, List<Route>> toOwners;

    public OneToOneSuccessors(SessionStates sessions, Schema schema, Hiding hiding, CascadeTrigger trigger) {
        this.sessions = sessions;
        this.schema = schema;
        this.trigger = trigger;
        this.ends = new LinkEnds(schema);
        this.toOwners = schema.associations()
                .filter(association -> association.route().to().hasTrash()
                        && association.route().endsAtKeyHolder()
                        && association.attribute().mapping() instanceof EntityAssociationMapping reference
                        && hiding.hidesPartner(reference))
                .map(association -> association.route().reverse())
                .distinct()
                .collect(Collectors.groupingBy(Route::from));
    }

    /** Notes the owners that a flush is about to give an entity to, so that one query serves them all. */
    public void plan(
            SessionState state, MappedEntity entity, Object instance, EntityEntry entry, @Nullable Object[] values) {
        for (Route route : toOwners.getOrDefault(entity.type(), List.of())) {
            Set<Key> owners = new HashSet<>(ends.referredTo(state.session, route, instance, values));
            if (entry.isExistsInDatabase()) {
                owners.removeAll(ends.referredTo(
                        state.session, route, instance, Objects.requireNonNullElse(entry.getLoadedState(), values)));
            }
            if (!owners.isEmpty() && !entity.isMarked(instance)) {
                state.requireFlush().succeeded.addAll(route, owners);
            }
        }
    }

    @Override
    public boolean onPreInsert(PreInsertEvent event) {
        EventSource session = toOwners.isEmpty() ? null : HibernateVersions.sessionOf(event);
        if (session == null) {
            return false;
        }
        SessionState state = sessions.of(session);
        MappedEntity entity = schema.find(event.getPersister());
        if (state.isWriting()) {
            makeRoom(state);
        } else if (entity != null) {
            // An identity insert does not wait for a flush.
            toOwners.getOrDefault(entity.type(), List.of())
                    .forEach(route -> makeRoom(
                            state, route, ends.referredTo(state.session, route, event.getEntity(), event.getState())));
        }
        return false;
    }

    @Override
    public boolean onPreUpdate(PreUpdateEvent event) {
        EventSource session = toOwners.isEmpty() ? null : HibernateVersions.sessionOf(event);
        SessionState state = session == null ? null : sessions.of(session);
        if (state == null || state.flush == null) {
            return false;
        }
        makeRoom(state);
        // The update that marks a displaced row was planned with its key, and may write all columns.
        for (Attribute key : state.flush.displaced.getOrDefault(event.getEntity(), List.of())) {
            event.getState()[key.stateIndex()] =
                    key.replacedIn(event.getState()[key.stateIndex()], null, state.session);
        }
        return false;
    }

    private void makeRoom(SessionState state) {
        state.requireFlush().succeeded.drain((route, owners) -> makeRoom(state, route, owners));
    }

    private void makeRoom(SessionState state, Route toOwner, Set<Key> owners) {
        if (owners.isEmpty()) {
            return;
        }
        MappedEntity entity = schema.of(toOwner.from());
        RowAccess access = trigger.rowsOf(state);
        List<Key> former = new ArrayList<>();
        Map<Key, Object> unflushed = new HashMap<>();
        // Under a lock, so that no row loses its key as it is being restored.
        for (StoredRow row :
                access.locker().lock(entity.type(), access.reader().reach(toOwner.reverse(), owners, Liveness.ANY))) {
            Object instance = entity.instanceIn(state.session, row.key());
            if (instance != null && state.removed.unflushedMarks.contains(instance)) {
                unflushed.put(row.key(), instance);
            }
            if (!row.live() || unflushed.containsKey(row.key())) {
                former.add(row.key());
            }
        }
        if (former.isEmpty()) {
            return;
        }
        if (toOwner.relationship().kind() == Relationship.Kind.OPTIONAL_KEY
                && access.reader().isUnique(toOwner.relationship())) {
            clearKeys(state, access, toOwner, former, unflushed.values());
        } else if (state.isWriting()) {
            markEarly(access, entity, unflushed);
        }
    }

    private void clearKeys(
            SessionState state, RowAccess access, Route toOwner, List<Key> former, Collection<Object> unflushed) {
        state.backlog().links.readBefore(toOwner, former, access.reader(), state.backlog().changes);
        access.writer().write(RowSet.Keys.of(toOwner.from(), former), new Change.ClearKey(toOwner.reverse()));
        if (state.flush != null) {
            List<Attribute> keys = schema.keyAttributes(toOwner).stream()
                    .filter(key -> !key.isInId() && !key.isPrimitive())
                    .toList();
            for (Object instance : unflushed) {
                state.flush
                        .displaced
                        .computeIfAbsent(instance, unused -> new ArrayList<>())
                        .addAll(keys);
            }
        }
    }

    /** A unique index with the marker in it needs that written first, and Hibernate inserts before it updates. */
    private static void markEarly(RowAccess access, MappedEntity entity, Map<Key, Object> unflushed) {
        Attribute marker = Objects.requireNonNull(entity.markerAttribute());
        Map<Key, @Nullable Object> marks = new HashMap<>();
        unflushed.forEach(
                (key, instance) -> marks.put(key, marker.in(entity.persister().getValues(instance))));
        access.writer().draft(new Property(entity.type(), marker.path()), marks);
    }
}

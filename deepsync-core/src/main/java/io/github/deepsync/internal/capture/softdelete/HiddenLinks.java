package io.github.deepsync.internal.capture.softdelete;

import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.FlushState;
import io.github.deepsync.internal.capture.state.LinkEnds;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.writes.HiddenForeignKeys;
import io.github.deepsync.internal.sql.writes.HiddenJoinRows;
import io.github.deepsync.internal.sql.writes.OwnerLinks;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.Hibernate;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.AbstractCollectionEvent;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PreCollectionRemoveEvent;
import org.hibernate.event.spi.PreCollectionRemoveEventListener;
import org.hibernate.event.spi.PreCollectionUpdateEvent;
import org.hibernate.event.spi.PreCollectionUpdateEventListener;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the links that a collection has to rows with {@code @Deleted} while Hibernate writes it. Hibernate knows nothing of
 * them, and often deletes all of a collection's links to write it anew.
 */
public final class HiddenLinks implements PreCollectionRemoveEventListener, PreCollectionUpdateEventListener {
    private final SessionStates sessions;
    private final Schema schema;
    private final CascadeTrigger trigger;
    private final LinkEnds ends;
    private final Map<String, List<Association>> byRole;

    public HiddenLinks(SessionStates sessions, Schema schema, CascadeTrigger trigger) {
        this.sessions = sessions;
        this.schema = schema;
        this.trigger = trigger;
        this.ends = new LinkEnds(schema);
        this.byRole = schema.associations()
                .filter(association -> association.isPlural()
                        && (association.owning()
                                || (indexOf(association) != null
                                        && association.route().endsAtKeyHolder()))
                        && association.route().to().hasTrash())
                .collect(Collectors.groupingBy(association ->
                        Objects.requireNonNull(association.collection()).getRole()));
    }

    @Override
    public void onPreRemoveCollection(PreCollectionRemoveEvent event) {
        setAside(event);
    }

    @Override
    public void onPreUpdateCollection(PreCollectionUpdateEvent event) {
        setAside(event);
    }

    /**
     * Removes an owner's join rows for Hibernate, except those that are being kept.
     *
     * @param statement Hibernate's own for that, or null if it takes more than one
     */
    public void removeAll(
            EventSource session,
            CollectionPersister persister,
            Object owner,
            @Nullable String statement,
            Runnable usual) {
        FlushState flush = sessions.of(session).flush;
        HiddenJoinRows kept = flush == null ? null : flush.hiddenJoinRows.remove(new CollectionKey(persister, owner));
        if (kept == null || statement == null) {
            usual.run();
        } else {
            kept.removeOthers(CollectionWrite.removal(persister.getAttributeMapping(), statement, owner, session));
        }
        if (kept != null) {
            kept.requireKept(persister.getRole());
        }
    }

    private void setAside(AbstractCollectionEvent event) {
        if (!(event.getCollection() instanceof AbstractPersistentCollection<?> collection
                        && collection.getSession() instanceof EventSource session)
                || collection.getRole() == null
                || !byRole.containsKey(collection.getRole())) {
            return;
        }
        SessionState state = sessions.of(session);
        EntityEntry owner = session.getPersistenceContextInternal().getEntry(collection.getOwner());
        MappedEntity entity = owner == null ? null : schema.find(owner.getPersister());
        if (owner == null
                || entity == null
                || state.flush == null
                || (owner.getStatus().isDeletedOrGone() && entity.type().deleteStyle() != DeleteStyle.SOFT_REMOVE)) {
            return;
        }
        SqlContext statements = trigger.statementsOf(state);
        Key key = entity.id().keyOf(owner.getId(), session);
        Map<Association, OwnerLinks> overJoinTable = new LinkedHashMap<>();
        for (Association association : byRole.getOrDefault(collection.getRole(), List.of())) {
            if (!association.route().from().equals(entity.type())) {
                continue;
            }
            OwnerLinks links = new OwnerLinks(statements, association.route(), key, indexOf(association));
            if (links.isJoinTable()) {
                overJoinTable.put(association, links);
            } else if (association.owning()) {
                state.flush.hiddenLinks.add(new HiddenForeignKeys(links)
                        .setAside(
                                known(session, association, collection), justRemoved(state, association, collection)));
            } else {
                state.flush.hiddenLinks.add(new HiddenForeignKeys(links)::renumber);
            }
        }
        if (!overJoinTable.isEmpty()) {
            Attribute attribute = overJoinTable.keySet().iterator().next().attribute();
            spare(state, collection, writeOf(event, attribute, owner, session), overJoinTable);
        }
    }

    /** A collection that is removed may have been replaced, and Hibernate then inserts the links of the new one. */
    private static CollectionWrite writeOf(
            AbstractCollectionEvent event, Attribute attribute, EntityEntry owner, EventSource session) {
        PluralAttributeMapping mapping = (PluralAttributeMapping) attribute.mapping();
        PersistentCollection<?> collection = event.getCollection();
        if (event instanceof PreCollectionUpdateEvent) {
            return new CollectionWrite(
                    mapping,
                    collection.wasInitialized() ? collection.getValue() : null,
                    collection.getStoredSnapshot(),
                    session);
        }
        Object successor = owner.getStatus().isDeletedOrGone()
                ? null
                : attribute.in(owner.getPersister().getValues(collection.getOwner()));
        return new CollectionWrite(mapping, Hibernate.isInitialized(successor) ? successor : null, null, session);
    }

    private void spare(
            SessionState state,
            PersistentCollection<?> collection,
            CollectionWrite write,
            Map<Association, OwnerLinks> byAssociation) {
        HiddenJoinRows kept = new HiddenJoinRows();
        byAssociation.forEach(
                (association, links) -> kept.spare(links, toSpare(state, collection, write, association, links)));
        if (kept.isEmpty()) {
            return;
        }
        CollectionPersister persister = write.mapping().getCollectionDescriptor();
        if (CollectionWrite.indexOf(write.mapping()) != null) {
            write.forgetEmptyEnd();
            kept.park(write.positions(), write.end());
            write.closeGapsInEnd(kept::move);
        }
        kept.giveWayTo(write.mapKeys(
                schema.of(byAssociation.keySet().iterator().next().route().relationship())
                        .table()));
        state.requireFlush().hiddenLinks.add(kept::unpark);
        state.requireFlush()
                .hiddenJoinRows
                .put(new CollectionKey(persister, Objects.requireNonNull(collection.getKey())), kept);
    }

    /** The links of elements that the collection has, or that the application took out of it, are Hibernate's to write. */
    private List<OwnerLinks.Hidden> toSpare(
            SessionState state,
            PersistentCollection<?> collection,
            CollectionWrite write,
            Association association,
            OwnerLinks links) {
        boolean mayLackLiveRows = collection.wasInitialized()
                && state.transaction()
                        .resources()
                        .hasRestored(association.route().to());
        List<OwnerLinks.Hidden> stored = mayLackLiveRows ? links.toAny() : links.toDeleted();
        if (stored.isEmpty()) {
            return stored;
        }
        Set<Key> known = known(state.session, association, collection);
        Set<Key> present = ends.of(state.session, association.route(), association.attribute(), write.elements());
        Set<Key> removed = new HashSet<>(justRemoved(state, association, collection));
        removed.removeAll(present);
        write.forget(element -> !Collections.disjoint(
                removed, ends.of(state.session, association.route(), association.attribute(), List.of(element))));
        HiddenJoinRows.drop(
                links,
                stored.stream()
                        .filter(row -> present.contains(row.target()) && !known.contains(row.target()))
                        .toList());
        return stored.stream()
                .filter(row -> !present.contains(row.target())
                        && (!known.contains(row.target()) || removed.contains(row.target())))
                .toList();
    }

    private Set<Key> known(EventSource session, Association association, PersistentCollection<?> collection) {
        return ends.formerly(session, association.route(), association.attribute(), collection);
    }

    /** A deleted row that the application could see and took out is unlinked, unless taking it out is what deleted it. */
    private Set<Key> justRemoved(SessionState state, Association association, PersistentCollection<?> collection) {
        MappedEntity target = schema.of(association.route().to());
        return Association.elementsOf(collection.getStoredSnapshot()).stream()
                .filter(element -> element != null
                        && Hibernate.isInitialized(element)
                        && (state.hasRemovedSoftly(target, Hibernate.unproxy(element))
                                || (association.removesOrphans()
                                        && state.removed.deletedAgain.contains(Hibernate.unproxy(element)))))
                .map(element -> Objects.requireNonNull(target.keyOfInstance(element, state.session)))
                .collect(Collectors.toSet());
    }

    private static @Nullable String indexOf(Association association) {
        return CollectionWrite.indexOf(
                (PluralAttributeMapping) association.attribute().mapping());
    }
}

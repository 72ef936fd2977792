package io.github.deepsync.internal.capture.remove;

import static io.github.deepsync.internal.bridge.HibernateVersions.isRemoved;

import io.github.deepsync.internal.bridge.HibernateInternals;
import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SoftRemoval;
import io.github.deepsync.internal.capture.state.WatchedAttributes;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.session.entities.EntityStateEditor;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowAccess;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.CollectionKey;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.event.spi.EventSource;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.proxy.HibernateProxy;
import org.jspecify.annotations.Nullable;

/** Keeps the links of a synced entity whose {@code remove} is soft. Hibernate would drop those that the entity owns. */
public final class KeptLinks {
    private final Schema schema;
    private final CascadeTrigger trigger;

    /** For each type, the routes to the join rows that soft-removed owners keep to it. */
    private final Map<EntityType, List<Route>> keptInto;

    public KeptLinks(Schema schema, CascadeTrigger trigger, Collection<WatchedAttributes> tracked) {
        this.schema = schema;
        this.trigger = trigger;
        this.keptInto = tracked.stream()
                .filter(watched -> watched.type().deleteStyle() == DeleteStyle.SOFT_REMOVE
                        || watched.type().hasTrash())
                .flatMap(watched -> schema.associationsFrom(watched.type()).stream())
                .filter(association -> association.owning()
                        && association.route().relationship().isJoinTable())
                .map(association -> association.route().reverse())
                .distinct()
                .collect(Collectors.groupingBy(Route::from));
    }

    /** Hibernate clears a removed row's key to another removed row. Between soft-deleted rows a restore needs it. */
    void keepKeys(EntityType type, EntityEntry entry, EventSource session) {
        @Nullable Object[] loaded = entry.getLoadedState();
        @Nullable Object[] deleted = entry.getDeletedState();
        if (loaded == null || deleted == null) {
            return;
        }
        for (Association association : schema.associationsFrom(type)) {
            Attribute attribute = association.attribute();
            if (!association.isPlural()
                    && !attribute.isInId()
                    && association.route().to().deleteStyle() == DeleteStyle.SOFT_REMOVE
                    && attribute.in(deleted) == null
                    && attribute.in(loaded) != null) {
                deleted[attribute.stateIndex()] =
                        attribute.replacedIn(deleted[attribute.stateIndex()], attribute.in(loaded), session);
            }
        }
    }

    /**
     * Gives an entity with {@code @Deleted} back the references that were cleared as it was removed, as the usual helper
     * of a parent does. A required one could not be stored as null, and a restore needs them all.
     */
    public void keepReferences(SessionState state, MappedEntity entity, Object instance, EntityEntry entry) {
        EventSource session = state.session;
        SoftRemoval removal = state.transaction().softRemovals.get(instance);
        @Nullable Object[] loaded = entry.getLoadedState();
        if (loaded == null || Lists.all(schema.associationsFrom(entity.type()), Association::isPlural)) {
            return;
        }
        @Nullable Object[] values = entity.persister().getValues(instance);
        for (Association association : schema.associationsFrom(entity.type())) {
            Attribute attribute = association.attribute();
            if (attribute.isInId()
                    && !entity.persister().hasIdentifierProperty()
                    && attribute.of(instance, values, entity.persister()) == null) {
                entity.persister().setIdentifier(instance, entry.getId(), session);
            }
            Object former = association.isPlural()
                            || attribute.isInId()
                            || attribute.in(values) != null
                            || !association.owning()
                    ? null
                    : attribute.in(loaded);
            if (former != null && former != LazyPropertyInitializer.UNFETCHED_PROPERTY && !isRemoved(session, former)) {
                EntityStateEditor.set(session, entity, instance, attribute, former);
                if (removal != null) {
                    removal.keptReferences().put(association, former);
                }
            }
        }
    }

    /** Has the flush treat a removed entity's collections as still in use. What the application took out is still unlinked. */
    public void keepCollections(SessionState state, MappedEntity entity, Object instance, EntityEntry entry) {
        @Nullable Object[] deleted = entry.getDeletedState();
        if (entity.type().deleteStyle() != DeleteStyle.SOFT_REMOVE || deleted == null) {
            return;
        }
        PersistenceContext context = state.session.getPersistenceContextInternal();
        for (Attribute attribute : entity.attributes().values()) {
            if (!(attribute.mapping() instanceof PluralAttributeMapping plural)
                    || plural.getCollectionDescriptor().isInverse()
                    || !survives(entity, attribute)) {
                continue;
            }
            Object loaded = attribute.in(deleted);
            PersistentCollection<?> collection = loaded instanceof PersistentCollection<?> itself
                    ? itself
                    : loaded == null ? null : context.getCollectionHolder(loaded);
            CollectionEntry stored = collection == null ? null : context.getCollectionEntry(collection);
            if (collection == null || stored == null || stored.getLoadedPersister() == null || stored.isReached()) {
                continue;
            }
            if (state.removed.forms.contains(instance)) {
                collection.clearDirty();
            } else {
                keepOnlyRemovals(collection, attribute.in(entity.persister().getValues(instance)), context);
            }
            HibernateInternals.markReached(collection, plural.getCollectionDescriptor(), instance, state.session);
            state.requireFlush().keptCollections.add(collection);
        }
    }

    /** Their owners have left the session by now, and the next flush would take the collections for abandoned. */
    public void release(SessionState state) {
        PersistenceContext context = state.session.getPersistenceContextInternal();
        for (PersistentCollection<?> collection : state.requireFlush().keptCollections) {
            CollectionEntry entry = context.getCollectionEntry(collection);
            if (entry != null) {
                context.removeCollectionByKey(new CollectionKey(
                        Objects.requireNonNull(entry.getLoadedPersister()),
                        Objects.requireNonNull(entry.getLoadedKey())));
                collection.unsetSession(state.session);
                context.removeCollectionEntry(collection);
            }
        }
    }

    /** A row is about to be destroyed. The join rows that only deleted owners have to it must not stand in the way. */
    void beforeDestroying(SessionState state, MappedEntity entity, Object id) {
        List<Route> routes = keptInto.getOrDefault(entity.type(), List.of());
        for (Route route : routes) {
            RowAccess access = trigger.rowsOf(state);
            List<Key> row = List.of(entity.id().keyOf(id, state.session));
            // Each subclass of the owner has a route of its own over the same join table.
            if (routes.stream()
                    .filter(route::isAlong)
                    .allMatch(each -> access.reader().links(each, row, Liveness.LIVE).stream()
                            .allMatch(link -> isRemoved(
                                    state.session, schema.of(each.to()).instanceIn(state.session, link.to()))))) {
                access.writer().dropLinks(route, row);
            }
        }
    }

    private boolean survives(MappedEntity entity, Attribute attribute) {
        return schema.associationsFrom(entity.type()).stream()
                .filter(association -> association.attribute().equals(attribute))
                .allMatch(Association::survivesSoftRemove);
    }

    /** A removed entity does not cascade {@code PERSIST}, so a collection that holds an unsaved one cannot be written. */
    @SuppressWarnings("ReferenceEquality")
    private static void keepOnlyRemovals(
            PersistentCollection<?> collection, @Nullable Object current, PersistenceContext context) {
        if (current != collection
                && current != LazyPropertyInitializer.UNFETCHED_PROPERTY
                && !(current instanceof Object[])) {
            Association.elementsOf(collection).retainAll(new HashSet<>(Association.elementsOf(current)));
            collection.dirty();
        }
        CollectionPersister persister =
                Objects.requireNonNull(context.getCollectionEntry(collection).getLoadedPersister());
        if (collection.isDirty()
                && collection.wasInitialized()
                && persister.getAttributeMapping().getElementDescriptor() instanceof EntityValuedModelPart
                && Association.elementsOf(collection).stream()
                        .anyMatch(element -> element != null
                                && !(element instanceof HibernateProxy)
                                && !context.isEntryFor(element))) {
            collection.clearDirty();
        }
    }
}

package io.github.deepsync.internal.capture.softdelete;

import io.github.deepsync.internal.capture.state.CascadeTrigger;
import io.github.deepsync.internal.capture.state.LinkEnds;
import io.github.deepsync.internal.capture.state.SessionState;
import io.github.deepsync.internal.capture.state.SessionStates;
import io.github.deepsync.internal.graph.DeleteStyle;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.CollectionShape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.Hibernate;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.AbstractCollectionEvent;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.PreCollectionRemoveEvent;
import org.hibernate.event.spi.PreCollectionRemoveEventListener;
import org.hibernate.event.spi.PreCollectionUpdateEvent;
import org.hibernate.event.spi.PreCollectionUpdateEventListener;
import org.hibernate.metamodel.CollectionClassification;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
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
        for (Association association : byRole.getOrDefault(collection.getRole(), List.of())) {
            if (association.route().from().equals(entity.type())) {
                Set<Key> known = ends.formerly(session, association.route(), association.attribute(), collection);
                state.flush.hiddenLinks.add(trigger.rowsOf(state)
                        .writer()
                        .setHiddenLinksAside(
                                association.route(),
                                entity.id().keyOf(owner.getId(), session),
                                new CollectionShape(indexOf(association), mapKeyOf(association), association.owning()),
                                known,
                                justRemoved(state, association, collection)));
            }
        }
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

    /** The column of an {@code @OrderColumn}. */
    private static @Nullable String indexOf(Association association) {
        PluralAttributeMapping plural =
                (PluralAttributeMapping) association.attribute().mapping();
        return plural.getMappedType().getCollectionSemantics().getCollectionClassification()
                                == CollectionClassification.LIST
                        && plural.getIndexDescriptor() instanceof BasicValuedModelPart index
                ? index.getSelectionExpression()
                : null;
    }

    private List<String> mapKeyOf(Association association) {
        PluralAttributeMapping plural =
                (PluralAttributeMapping) association.attribute().mapping();
        String table = schema.of(association.route().relationship()).table();
        List<String> columns = new ArrayList<>();
        if (plural.getIndexDescriptor() != null
                && indexOf(association) == null
                && !association.route().endsAtKeyHolder()) {
            plural.getIndexDescriptor().forEachSelectable((position, column) -> {
                if (!column.isFormula() && column.getContainingTableExpression().equals(table)) {
                    columns.add(column.getSelectionExpression());
                }
            });
        }
        return columns;
    }
}

package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.event.spi.EventSource;

/**
 * A batch of entities that is loaded for its callbacks, and can be released with all that came along, so that the
 * session does not grow with a large cascade.
 */
public final class LoadedBatch {

    private final EventSource session;
    private final PersistenceContext context;
    private final Set<EntityKey> before = new HashSet<>();

    /** The application's proxies and collections that were still empty. */
    private final List<Object> unloaded = new ArrayList<>();

    private final Map<Key, Object> entities;

    public LoadedBatch(Schema schema, EventSource session, RowReader reader, MappedEntity entity, List<Key> keys) {
        this.session = session;
        this.context = session.getPersistenceContextInternal();
        holders().forEach((key, holder) -> {
            before.add(key);
            Stream.of(holder.getProxy(), holder.getEntity())
                    .filter(held -> !Hibernate.isInitialized(held))
                    .forEach(unloaded::add);
        });
        context.forEachCollectionEntry(
                (collection, entry) -> {
                    if (!collection.wasInitialized()) {
                        unloaded.add(collection);
                    }
                },
                false);
        entities = new CascadeLoader(schema, session, reader).load(entity, keys);
        schema.associationsFrom(entity.type())
                .forEach(association -> recoverHiddenParents(schema, reader, entity, association));
    }

    /** Rows that Hibernate hides cannot be loaded, and are missing. */
    public Map<Key, Object> entities() {
        return entities;
    }

    /** Keeps the batch if the application can now reach it, or if callbacks left something to flush. */
    public void release() {
        if (unloaded.stream().anyMatch(Hibernate::isInitialized)
                || session.getActionQueue().hasAnyQueuedActions()) {
            return;
        }
        List<EntityHolder> came = holders().values().stream()
                .filter(holder -> !before.contains(holder.getEntityKey()))
                .toList();
        if (came.stream()
                .map(EntityHolder::getEntity)
                .anyMatch(instance -> instance != null && PersistenceContextPatcher.isDirty(session, instance))) {
            return;
        }
        for (EntityHolder holder : came) {
            Object instance = holder.getEntity();
            if (instance != null) {
                PersistenceContextPatcher.evict(session, instance);
            } else {
                context.removeProxy(holder.getEntityKey());
                context.removeEntityHolder(holder.getEntityKey());
            }
        }
    }

    /** Hibernate loads a reference to a hidden row as null, which an audit would take for the truth. */
    private void recoverHiddenParents(Schema schema, RowReader reader, MappedEntity entity, Association association) {
        MappedEntity parent = schema.of(association.route().to());
        Attribute attribute = association.attribute();
        if (!parent.hidden() || association.isPlural() || !association.owning() || attribute.isInId()) {
            return;
        }
        List<Key> orphans = entities.keySet().stream()
                .filter(key -> attribute.in(entity.persister().getValues(entities.get(key))) == null)
                .filter(key ->
                        !before.contains(context.getEntry(entities.get(key)).getEntityKey()))
                .toList();
        for (Link link : reader.links(association.route(), orphans, Liveness.ANY)) {
            Object standIn = ReferenceCleaner.standIn(parent, parent.id().idOf(link.to(), session), session);
            PersistenceContextPatcher.show(
                    session, Objects.requireNonNull(entities.get(link.from())), attribute, standIn);
        }
    }

    private Map<EntityKey, EntityHolder> holders() {
        return Objects.requireNonNullElse(context.getEntityHoldersByKey(), Map.of());
    }
}

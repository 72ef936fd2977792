package io.github.deepsync.internal.session.entities;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Stamp;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.StoredRow;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.event.spi.EventSource;
import org.jspecify.annotations.Nullable;

/** Shows the session's entities what was written to their rows, without making them dirty. */
public final class LoadedEntities {

    private final Schema schema;
    private final EventSource session;
    private final RowReader reader;
    private final Map<EntityType, Map<Key, Object>> index = new HashMap<>();

    public LoadedEntities(Schema schema, EventSource session, RowReader reader) {
        this.schema = schema;
        this.session = session;
        this.reader = reader;
    }

    /** The loaded entities of exactly this type. */
    public Map<Key, Object> of(MappedEntity entity) {
        return index.computeIfAbsent(entity.type(), type -> {
            Map<Key, Object> instances = new HashMap<>();
            for (Map.Entry<Object, EntityEntry> managed : context().reentrantSafeEntityEntries()) {
                if (isLoaded(entity, managed.getKey(), managed.getValue())) {
                    instances.put(entity.id().keyOf(managed.getValue().getId(), session), managed.getKey());
                }
            }
            return instances;
        });
    }

    /** Those among some rows. They are looked up by id if that is less work, and an id can be spelled in one way only. */
    private Map<Key, Object> among(MappedEntity entity, Collection<Key> keys) {
        Map<Key, Object> instances = new HashMap<>();
        boolean byId = !index.containsKey(entity.type())
                && keys.size() <= context().getNumberOfManagedEntities()
                && Lists.all(keys, KeyList::packs);
        Map<Key, Object> all = byId ? Map.of() : of(entity);
        for (Key key : byId || !all.isEmpty() ? keys : List.<Key>of()) {
            Object instance = byId ? entity.instanceIn(session, key) : all.get(key);
            if (instance != null && isLoaded(entity, instance, context().getEntry(instance))) {
                instances.put(key, instance);
            }
        }
        return instances;
    }

    private static boolean isLoaded(MappedEntity entity, Object instance, @Nullable EntityEntry entry) {
        return entry != null
                && entry.getPersister() == entity.persister()
                && entry.isExistsInDatabase()
                && !entry.getStatus().isDeletedOrGone()
                && Hibernate.isInitialized(instance);
    }

    /** To be called when entities may have entered or left the session. */
    public void reindex() {
        index.clear();
    }

    /**
     * Runs an update, and shows it to the entities concerned. One takes the new version only if it had the old: a stale
     * entity stays stale, so that saving it fails.
     */
    public void keepInStep(
            MappedEntity entity, List<Key> keys, List<ColumnEdit> edits, List<Stamp> stamps, Runnable update) {
        Map<Key, Object> instances = among(entity, keys);
        if (instances.isEmpty()) {
            update.run();
            return;
        }
        List<Key> present = List.copyOf(instances.keySet());
        Attribute version = entity.version();
        List<Key> fresh =
                version != null && Lists.any(stamps, stamp -> stamp.attribute().equals(version))
                        ? withStoredVersion(entity, version, instances)
                        : present;
        update.run();
        for (ColumnEdit edit : edits) {
            Attribute attribute = edit.attribute();
            if (attribute != null) {
                show(entity, attribute.equals(version) ? fresh : present, attribute, edit.value()::of);
            }
        }
        for (ColumnEdit edit : edits) {
            if (edit.attribute() != null) {
                showStored(entity, present, entity.twinsOf(edit.attribute()));
            }
        }

        for (Stamp stamp : stamps) {
            Attribute attribute = stamp.attribute();
            if (stamp instanceof Stamp.Counter) {
                show(entity, fresh, attribute, key -> entity.persister()
                        .getVersionGenerator()
                        .generate(
                                session,
                                instances.get(key),
                                entryOf(instances, key).getVersion(),
                                org.hibernate.generator.EventType.UPDATE));
            } else if (stamp instanceof Stamp.Computed) {
                for (StoredRow row : stored(entity, attribute, attribute.equals(version) ? fresh : present)) {
                    show(entity, List.of(row.key()), attribute, key -> row.value());
                }
            }
        }
    }

    public void show(
            MappedEntity entity, Collection<Key> keys, Attribute attribute, Function<Key, @Nullable Object> value) {
        among(entity, keys)
                .forEach((key, instance) ->
                        PersistenceContextPatcher.show(session, instance, attribute, value.apply(key)));
    }

    /**
     * Gives the loaded entities among some locked rows their stored values, apart from the version and the marker. A
     * callback that derives one value from others must see none that is stale, its own former result included.
     */
    public void refresh(MappedEntity entity, List<Key> keys) {
        Map<Key, Object> instances = among(entity, keys);
        List<Key> present = List.copyOf(instances.keySet());
        List<Attribute> attributes =
                Lists.filter(entity.attributes().values(), attribute -> isRefreshed(entity, attribute));
        for (StoredRow row : reader.read(
                entity.type(),
                present,
                Lists.map(attributes, attribute -> new Property(entity.type(), attribute.path())))) {
            Object instance = Objects.requireNonNull(instances.get(row.key()));
            @Nullable
            Object[] known = Objects.requireNonNullElseGet(
                    entryOf(instances, row.key()).getLoadedState(),
                    () -> entity.persister().getValues(instance));
            for (int i = 0; i < attributes.size(); i++) {
                Object value = attributes.get(i).in(known);
                if (value != LazyPropertyInitializer.UNFETCHED_PROPERTY
                        && !attributes
                                .get(i)
                                .requireColumn()
                                .same(value, row.values().get(i))) {
                    PersistenceContextPatcher.show(
                            session, instance, attributes.get(i), row.values().get(i));
                }
            }
        }
    }

    public void evict(MappedEntity entity, Collection<Key> keys) {
        among(entity, keys).forEach((key, instance) -> {
            index.getOrDefault(entity.type(), new HashMap<>()).remove(key);
            PersistenceContextPatcher.evict(session, instance);
        });
    }

    /** The application may hold a mutable value and go on editing it, so that is not replaced. */
    private static boolean isRefreshed(MappedEntity entity, Attribute attribute) {
        Column column = attribute.column();
        if (column == null || entity.storage().indexOf(column.table()) < 0) {
            return false;
        }
        boolean mutable =
                attribute.mapping().getAttributeMetadata().getMutabilityPlan().isMutable()
                        || column.type().getJdbcType().isLob();
        boolean bookkeeping = attribute.equals(entity.version()) || attribute.equals(entity.markerAttribute());
        return (attribute.isUpdatable() && !mutable && !bookkeeping)
                || Lists.any(entity.kept(), kept -> kept.attribute().equals(attribute));
    }

    /** Reads basic attributes and references again, for the loaded entities among some rows. */
    public void showStored(MappedEntity entity, List<Key> keys, List<Attribute> attributes) {
        List<Key> present = attributes.isEmpty()
                ? List.of()
                : List.copyOf(among(entity, keys).keySet());
        for (Attribute attribute : present.isEmpty() ? List.<Attribute>of() : attributes) {
            if (attribute.column() != null) {
                stored(entity, attribute, present)
                        .forEach(row -> show(entity, List.of(row.key()), attribute, key -> row.value()));
            } else {
                show(entity, present, attribute, referredTo(entity, present, attribute)::get);
            }
        }
    }

    private Map<Key, Object> referredTo(MappedEntity entity, List<Key> keys, Attribute reference) {
        Map<Key, Object> linked = new HashMap<>();
        for (Association association : schema.associationsFrom(entity.type())) {
            MappedEntity other = schema.of(association.route().to());
            if (association.attribute().equals(reference)) {
                reader.links(association.route(), keys, Liveness.ANY)
                        .forEach(link -> linked.put(
                                link.from(),
                                session.internalLoad(
                                        other.persister().getEntityName(),
                                        other.id().idOf(link.to(), session),
                                        false,
                                        false)));
            }
        }
        return linked;
    }

    private List<Key> withStoredVersion(MappedEntity entity, Attribute version, Map<Key, Object> instances) {
        return stored(entity, version, List.copyOf(instances.keySet())).stream()
                .filter(row -> version.requireColumn()
                        .same(row.value(), entryOf(instances, row.key()).getVersion()))
                .map(StoredRow::key)
                .toList();
    }

    private List<StoredRow> stored(MappedEntity entity, Attribute attribute, List<Key> keys) {
        return reader.read(new Property(entity.type(), attribute.path()), keys);
    }

    private EntityEntry entryOf(Map<Key, Object> instances, Key key) {
        return context().getEntry(instances.get(key));
    }

    private PersistenceContext context() {
        return session.getPersistenceContextInternal();
    }
}

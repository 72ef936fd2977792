package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Identifier;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityHolder;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;

/**
 * Finds the spelling in which a table stores a key that has text in it. Padding and the case of a UUID follow from the
 * column's type. Only the database knows what a collation takes for equal, so it is asked, for a session's ids together.
 */
public final class StoredKeys implements Identifier.Spelling {
    /** A session that is cleared as it goes must not grow here instead. */
    private static final int MOST_REMEMBERED = 200_000;

    private static final int BATCH = 999;

    private final Catalog catalog;
    private final EntityPersister persister;
    private final List<Column> columns;
    private final Map<SharedSessionContractImplementor, Map<Key, Key>> bySession =
            Collections.synchronizedMap(new WeakHashMap<>());

    public StoredKeys(Catalog catalog, EntityPersister persister, List<Column> columns) {
        this.catalog = catalog;
        this.persister = persister;
        this.columns = columns;
    }

    @Override
    public Key stored(Identifier identifier, Key given, SharedSessionContractImplementor session) {
        Key key = byType(given, session);
        if (columns.stream()
                .noneMatch(column -> column.javaType() == String.class
                        && catalog.of(session).column(column).loose())) {
            return key;
        }
        Map<Key, Key> known = bySession.computeIfAbsent(session, unused -> new HashMap<>());
        if (!known.containsKey(key)) {
            if (known.size() > MOST_REMEMBERED) {
                known.clear();
            }
            if (isNew(identifier.idOf(given, session), session)) {
                known.put(key, key);
            } else {
                Batches.of(unknownIn(session, identifier, key, known), BATCH)
                        .forEach(batch -> lookUp(batch, session, known));
            }
        }
        return known.getOrDefault(key, key);
    }

    private Key byType(Key given, SharedSessionContractImplementor session) {
        List<Object> parts = new ArrayList<>();
        for (int i = 0; i < columns.size(); i++) {
            Object part = given.part(i);
            if (part instanceof String text) {
                RealColumn real = catalog.of(session).column(columns.get(i));
                part = real.isUuid()
                        ? text.toLowerCase(Locale.ROOT)
                        : real.isChar() ? catalog.of(session).dialect().asChar(text, real.precision()) : text;
            }
            parts.add(part);
        }
        return Key.of(parts);
    }

    /** A row that is yet to be inserted will be spelled as its entity is. */
    private boolean isNew(Object id, SharedSessionContractImplementor session) {
        PersistenceContext context = session.getPersistenceContextInternal();
        Object instance = context.getEntity(session.generateEntityKey(id, persister));
        EntityEntry entry = instance == null ? null : context.getEntry(instance);
        return entry != null && !entry.isExistsInDatabase();
    }

    private Set<Key> unknownIn(
            SharedSessionContractImplementor session, Identifier identifier, Key wanted, Map<Key, Key> known) {
        Set<Key> unknown = new HashSet<>(Set.of(wanted));
        Map<EntityKey, EntityHolder> holders = Objects.requireNonNullElse(
                session.getPersistenceContextInternal().getEntityHoldersByKey(), Map.of());
        for (EntityKey held : holders.keySet()) {
            Key given = held.getPersister().getRootEntityName().equals(persister.getRootEntityName())
                    ? identifier.asGiven(held.getIdentifier(), session)
                    : null;
            Key key = given == null ? null : byType(given, session);
            if (key != null && !known.containsKey(key) && !isNew(held.getIdentifier(), session)) {
                unknown.add(key);
            }
        }
        return unknown;
    }

    /** Nearly all keys come back as they were given. The others are asked for one by one. */
    private void lookUp(List<Key> keys, SharedSessionContractImplementor session, Map<Key, Key> known) {
        Set<Key> found = find(keys, session);
        for (Key key : keys) {
            known.put(
                    key,
                    found.isEmpty() || found.contains(key)
                            ? key
                            : (keys.size() == 1 ? found : find(List.of(key), session))
                                    .stream().findFirst().orElse(key));
        }
    }

    private Set<Key> find(List<Key> keys, SharedSessionContractImplementor session) {
        List<String> names = columns.stream().map(Column::name).toList();
        Sql any = Sql.join(
                " or ",
                keys.stream()
                        .map(key -> KeyConditions.equal(names, columns, key))
                        .toList());
        Set<Key> found = new HashSet<>();
        new Jdbc(catalog.of(session))
                .query(
                        Sql.of("select " + String.join(", ", names) + " from "
                                        + columns.get(0).table() + " where ")
                                .then(any),
                        row -> found.add(row.key(columns)));
        return found;
    }
}

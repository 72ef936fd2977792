package io.github.deepsync.internal.sql.locks;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.SyncGraph;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.KeptValue;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Numbers;
import io.github.deepsync.internal.schema.Times;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.TransactionFacts;
import io.github.deepsync.internal.sql.reads.SqlReader;
import io.github.deepsync.internal.sql.writes.ColumnWrite;
import io.github.deepsync.internal.sql.writes.Mutations;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Changes a column of locked rows, and changes it back. In a Galera cluster that is what makes transactions on two nodes
 * conflict: locks do not reach the other node, and neither does an update that changes nothing. It also serves wherever
 * else such an update is not enough.
 */
final class GaleraWriteLocks {
    private static final Map<Class<?>, List<Object>> TWO_VALUES = Map.of(
            Boolean.class,
            List.of(true, false),
            String.class,
            List.of("0", "1"),
            UUID.class,
            List.of(new UUID(0, 0), new UUID(0, 1)));

    private final SqlContext statements;
    private final SyncGraph graph;
    private final Mutations mutations;

    GaleraWriteLocks(SqlContext statements, SyncGraph graph) {
        this.graph = graph;
        this.statements = statements;
        this.mutations = new Mutations(statements);
    }

    void claim(EntityType type, Collection<Key> locked) {
        TransactionFacts transaction = statements.transaction;
        List<Key> keys = locked.stream()
                .filter(key -> !transaction.isOwn(type, key) && transaction.claimed.add(type, key))
                .toList();
        if (keys.isEmpty()) {
            return;
        }
        MappedEntity entity = statements.schema.of(type);
        Attribute attribute = choose(entity);
        if (attribute == null) {
            if (entity.attributes().values().stream().allMatch(each -> each.isInId() || each.column() == null)) {
                return;
            }
            throw new DeepSyncException(
                    "DeepSync must change a column of " + type
                            + " to lock its rows on this server, and finds none that it can change safely. Give it a numeric @Version.");
        }
        Column column = attribute.requireColumn();
        if (attribute.equals(entity.version()) && Number.class.isAssignableFrom(column.javaType())) {
            Stream.of(" + 1", " - 1")
                    .forEach(step -> mutations.update(
                            entity, keys, List.of(new ColumnWrite.Fixed(column, Sql.of(column.name() + step)))));
            return;
        }
        Map<Key, @Nullable Object> held = new HashMap<>();
        new SqlReader(statements, true)
                .read(new Property(type, attribute.path()), keys)
                .forEach(row -> held.put(row.key(), row.value()));
        List<Object> two = twoValues(column.javaType());
        mutations.update(
                entity,
                keys,
                List.of(new ColumnWrite.PerRow(
                        column, key -> two.get(column.same(held.get(key), two.get(0)) ? 1 : 0))));
        mutations.update(entity, keys, List.of(new ColumnWrite.PerRow(column, held::get)));
    }

    /**
     * The column that is least likely to have a constraint: the version, the flag, a roll-up, a synced boolean, the marker,
     * another boolean, and then any. A type with no such column at all has no value to race over, and its foreign keys conflict already.
     */
    private @Nullable Attribute choose(MappedEntity entity) {
        OwnColumns own = new OwnColumns(graph, entity);
        List<Attribute> plain = entity.attributes().values().stream()
                .filter(attribute -> attribute.isUpdatable()
                        && attribute.column() != null
                        && entity.twinsOf(attribute).isEmpty())
                .sorted(Comparator.comparing(attribute -> !own.has(attribute)))
                .toList();
        List<Attribute> booleans = plain.stream()
                .filter(attribute -> attribute.requireColumn().javaType() == Boolean.class)
                .toList();
        return Stream.of(
                        Stream.ofNullable(entity.version()),
                        entity.kept().stream().map(KeptValue::attribute),
                        booleans.stream().filter(own::has),
                        Stream.ofNullable(entity.markerAttribute()),
                        booleans.stream(),
                        plain.stream())
                .flatMap(candidates -> candidates)
                .filter(attribute -> entity.storage()
                                        .indexOf(attribute.requireColumn().table())
                                >= 0
                        && twoValues(attribute.requireColumn().javaType()).size() > 1)
                .findFirst()
                .orElse(null);
    }

    private static List<Object> twoValues(Class<?> type) {
        if (Times.supports(type)) {
            return Stream.of("2001-01-01T00:00:00Z", "2002-02-02T00:00:00Z")
                    .map(time -> Times.fromInstant(Instant.parse(time), type))
                    .toList();
        }
        if (Numbers.supports(type)) {
            // A column of whole numbers may refuse zero, and one of fractions anything above one.
            return Stream.of(Numbers.isWhole(type) ? 1 : 0, Numbers.isWhole(type) ? 2 : 1)
                    .map(number -> Numbers.fromDecimal(BigDecimal.valueOf(number), type))
                    .toList();
        }
        return type.isEnum() ? List.of((Object[]) type.getEnumConstants()) : TWO_VALUES.getOrDefault(type, List.of());
    }
}

package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.rows.Batches;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Database;
import io.github.deepsync.internal.schema.MappedEntity;
import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.hibernate.type.SqlTypes;
import org.jspecify.annotations.Nullable;

/** Puts lists of keys into SQL: as one array where the database takes that, and otherwise in batches that it can bear. */
final class KeyLists {

    /** Far below every parameter limit, and below the size at which MariaDB turns a list into a subquery. */
    private static final int LONGEST_LIST = 999;

    /** From this length on, planning a statement costs little beside running it. */
    private static final int LARGE_ARRAY = 100;

    private static final Map<Class<?>, Map<Integer, String>> ARRAY_TYPES = Map.of(
            Long.class, Map.of(SqlTypes.BIGINT, "int8"),
            Integer.class, Map.of(SqlTypes.INTEGER, "int4"),
            Short.class, Map.of(SqlTypes.SMALLINT, "int2"),
            BigDecimal.class, Map.of(SqlTypes.NUMERIC, "numeric", SqlTypes.DECIMAL, "numeric"),
            Double.class, Map.of(SqlTypes.DOUBLE, "float8", SqlTypes.FLOAT, "float8"),
            String.class, Map.of(SqlTypes.VARCHAR, "varchar"),
            UUID.class, Map.of(SqlTypes.UUID, "uuid"));

    private final Database database;
    private final int batchSize;

    KeyLists(Database database, int batchSize) {
        this.database = database;
        this.batchSize = batchSize;
    }

    /** The keys in lock order, in batches of one statement each. */
    List<List<Key>> batches(MappedEntity entity, Collection<Key> keys) {
        List<Key> sorted = new ArrayList<>(keys);
        Collections.sort(sorted);
        return Batches.of(sorted, batchSize(entity));
    }

    int batchSize(MappedEntity entity) {
        return takesArrays(entity) ? batchSize : Math.min(batchSize, LONGEST_LIST);
    }

    /** The condition that some columns hold one of these keys of an entity. */
    Sql in(List<String> columns, MappedEntity entity, List<Key> keys) {
        List<Column> parts = entity.id().columns();
        if (keys.size() > 1 && takesArrays(entity)) {
            return Sql.of(columns.get(0) + " = any")
                    .then(array(parts.get(0), keys.stream().map(Key::value).toList())
                            .inParentheses());
        }
        if (keys.size() == 1) {
            return equal(columns, parts, keys.get(0));
        }
        if (database == Database.H2 && parts.size() > 1) {
            // H2 2.3 fails to plan a join that has a list of tuples. The list of first parts lets it use an index.
            return Sql.of(columns.get(0) + " in ")
                    .then(Sql.join(
                                    ", ",
                                    keys.stream()
                                            .map(key -> Sql.value(parts.get(0), key.part(0)))
                                            .toList())
                            .inParentheses())
                    .then(" and ")
                    .then(Sql.join(
                                    " or ",
                                    keys.stream()
                                            .map(key -> equal(columns, parts, key))
                                            .toList())
                            .inParentheses());
        }
        return Sql.of(tuple(columns) + " in ")
                .then(Sql.join(
                                ", ",
                                keys.stream().map(key -> tuple(entity, key)).toList())
                        .inParentheses());
    }

    static String tuple(List<String> columns) {
        return columns.size() == 1 ? columns.get(0) : "(" + String.join(", ", columns) + ")";
    }

    static Sql tuple(MappedEntity entity, Key key) {
        List<Column> parts = entity.id().columns();
        return parts.size() == 1
                ? Sql.value(parts.get(0), key.value())
                : Sql.join(
                                ", ",
                                IntStream.range(0, parts.size())
                                        .mapToObj(i -> Sql.value(parts.get(i), key.part(i)))
                                        .toList())
                        .inParentheses();
    }

    boolean takesArrays(MappedEntity entity) {
        return entity.id().columns().size() == 1
                && takesArrays(entity.id().columns().get(0));
    }

    boolean takesArrays(Column column) {
        return database == Database.POSTGRESQL
                && column.isPlain()
                && !column.isConverted()
                && arrayType(column) != null;
    }

    Sql array(Column column, List<? extends @Nullable Object> values) {
        return new Sql("?", List.of((statement, index, options) -> {
            if (values.size() >= LARGE_ARRAY) {
                Plans.makeAnew(statement);
            }
            // The driver sends a typed array in binary form, and an Object[] as text.
            Object[] typed = values.toArray((Object[]) Array.newInstance(column.javaType(), 0));
            statement.setArray(index, statement.getConnection().createArrayOf(arrayType(column), typed));
        }));
    }

    private static Sql equal(List<String> columns, List<Column> parts, Key key) {
        return Sql.join(
                " and ",
                IntStream.range(0, parts.size())
                        .mapToObj(i -> Sql.of(columns.get(i) + " = ").then(Sql.value(parts.get(i), key.part(i))))
                        .toList());
    }

    private static @Nullable String arrayType(Column column) {
        return ARRAY_TYPES
                .getOrDefault(column.javaType(), Map.of())
                .get(column.type().getJdbcType().getDefaultSqlTypeCode());
    }
}

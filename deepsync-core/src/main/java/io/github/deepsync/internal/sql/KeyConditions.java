package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts lists of keys into SQL: as one array where the database takes that, and otherwise in batches that it can bear. */
public record KeyConditions(Database database, int batchSize) {

    /** Far below every parameter limit, and below the size at which MariaDB turns a list into a subquery. */
    private static final int LONGEST_LIST = 999;

    /** From this length on, planning a statement costs little beside running it. */
    private static final int LARGE_ARRAY = 100;

    /** The keys in lock order, in batches of one statement each. */
    public List<List<Key>> batches(MappedEntity entity, Collection<Key> keys) {
        if (keys.size() <= 1) {
            return keys.isEmpty() ? List.of() : List.of(List.of(keys.iterator().next()));
        }
        return Batches.of(KeyList.sorted(keys), batchSize(entity));
    }

    public int batchSize(MappedEntity entity) {
        return takesArrays(entity) ? batchSize : Math.min(batchSize, LONGEST_LIST);
    }

    /** The condition that some columns hold one of these keys of an entity. */
    public Sql in(List<String> columns, MappedEntity entity, List<Key> keys) {
        List<Column> parts = entity.id().columns();
        if (keys.size() > 1 && takesArrays(entity)) {
            return Sql.of(columns.get(0) + " = any")
                    .then(array(parts.get(0), keys.stream().map(Key::value).toList())
                            .inParentheses());
        }
        if (keys.size() == 1) {
            return equal(columns, parts, keys.get(0));
        }
        if (!database.dialect().takesTupleLists() && parts.size() > 1) {
            // The list of first parts lets the database use an index.
            return Sql.of(columns.get(0) + " in ")
                    .then(Sql.list(", ", keys.stream(), key -> Sql.value(parts.get(0), key.part(0))))
                    .then(" and ")
                    .then(Sql.list(" or ", keys.stream(), key -> equal(columns, parts, key)));
        }
        return Sql.of(tuple(columns) + " in ").then(Sql.list(", ", keys.stream(), key -> tuple(entity, key)));
    }

    public static String tuple(List<String> columns) {
        return columns.size() == 1 ? columns.get(0) : "(" + String.join(", ", columns) + ")";
    }

    public static Sql tuple(MappedEntity entity, Key key) {
        List<Column> parts = entity.id().columns();
        return parts.size() == 1
                ? Sql.value(parts.get(0), key.value())
                : Sql.list(", ", IntStream.range(0, parts.size()).boxed(), i -> Sql.value(parts.get(i), key.part(i)));
    }

    /** Whether the values of a column can be one parameter. */
    public boolean takesArray(Column column) {
        return arrayType(column) != null;
    }

    public boolean takesArrays(MappedEntity entity) {
        return entity.id().columns().size() == 1
                && arrayType(entity.id().columns().get(0)) != null;
    }

    public Sql array(Column column, List<? extends @Nullable Object> values) {
        return new Sql("?", List.of((statement, index, options) -> {
            if (values.size() >= LARGE_ARRAY) {
                database.dialect().planAnew(statement);
            }
            // The driver sends a typed array in binary form, and an Object[] as text.
            Object[] typed = values.toArray((Object[]) Array.newInstance(column.javaType(), 0));
            statement.setArray(index, statement.getConnection().createArrayOf(arrayType(column), typed));
        }));
    }

    static Sql equal(List<String> columns, List<Column> parts, Key key) {
        List<Sql> conditions = new ArrayList<>(parts.size());
        for (int i = 0; i < parts.size(); i++) {
            conditions.add(new Sql(
                    columns.get(i) + " = " + parts.get(i).writeExpression(),
                    List.of(new StatementTexts.KeyPart(parts.get(i), i, key))));
        }
        return Sql.join(" and ", conditions);
    }

    private @Nullable String arrayType(Column column) {
        return database.dialect().arrayType(column, () -> database.column(column));
    }
}

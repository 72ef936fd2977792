package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.Access;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.KeyConditions;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The updates and deletes, by key and by foreign key. */
public record Mutations(SqlContext statements) {

    public void update(MappedEntity entity, List<Key> keys, List<ColumnWrite> writes) {
        Map<String, List<ColumnWrite>> byTable =
                Batches.by(writes, write -> write.column().table());
        for (List<Table> tables :
                List.of(entity.storage().tables(), entity.storage().dependents())) {
            for (Table table : tables) {
                List<ColumnWrite> own = byTable.get(table.name());
                if (own != null) {
                    statements.keys.batches(entity, keys).forEach(batch -> update(entity, table, batch, own));
                }
            }
        }
    }

    /** Removes the join rows that these rows have along a route. */
    public void dropLinks(Route route, Collection<Key> from) {
        MappedLink link = statements.schema.of(route.relationship());
        referringTo(route, from).forEach(condition -> checked().delete(link.table(), condition));
    }

    /** The writes that set a row's foreign key along a route to null, sparing any column that it shares with the id. */
    public static List<ColumnWrite> nullKey(Schema schema, Route route) {
        MappedLink link = schema.of(route.relationship());
        MappedEntity holder = schema.of(route.to());
        List<String> idColumns = holder.storage()
                .tables()
                .get(holder.storage().indexOf(link.table()))
                .keyColumns();
        return link.toRight().columns().stream()
                .filter(name -> !idColumns.contains(name))
                .<ColumnWrite>map(name -> new ColumnWrite.Fixed(
                        Column.plain(
                                link.table(), name, holder.id().columns().get(0).type()),
                        Sql.of("null")))
                .toList();
    }

    /** Removes rows from all their tables, those that depend on the others first. */
    public void delete(MappedEntity entity, Collection<Key> keys) {
        for (Association association : statements.schema.associationsFrom(entity.type())) {
            // Hibernate's own remove would let go of the children that only this collection links.
            Route route = association.route();
            if (association.owning()
                    && route.endsAtKeyHolder()
                    && route.relationship().kind() == Relationship.Kind.OPTIONAL_KEY) {
                referringTo(route, keys).forEach(condition -> clearKeys(route, condition));
            }
        }

        List<Table> tables = new ArrayList<>(entity.storage().tables());
        tables.addAll(entity.storage().dependents());
        Collections.reverse(tables);
        for (List<Key> batch : statements.keys.batches(entity, keys)) {
            tables.forEach(table -> checked()
                    .write(
                            Access.delete(table.name()),
                            Sql.of(statements.dialect().deleteFrom(table.name(), statements.database.keyLookup(table))),
                            statements.keys.in(table.keyColumns(), entity, batch)));
        }
    }

    private void update(MappedEntity entity, Table table, List<Key> keys, List<ColumnWrite> writes) {
        Collection<List<Key>> alike = keys.size() == 1
                ? List.of(keys)
                : Batches.by(keys, key -> varyingValues(key, writes)).values();

        String head =
                "update " + table.name() + statements.database.keyLookup(table).writeHint() + " set ";
        Function<List<Key>, Sql> picking = rows -> statements.keys.in(table.keyColumns(), entity, rows);
        Function<List<Key>, Sql> statement = rows -> Sql.of(head)
                .then(assignments(writes, write -> write.valueFor(rows.get(0))))
                .then(" where ")
                .then(picking.apply(rows));
        ObjIntConsumer<List<Key>> check = (rows, written) -> {
            if (written < rows.size()) {
                checked().requireHeld(table.name(), picking.apply(rows), valuesFor(rows.get(0), writes));
            }
        };
        Access access = Access.update(table.name());
        if (alike.size() <= 1 + keys.size() / statements.fastPaths.rowsPerValue()) {
            alike.forEach(rows -> check.accept(rows, statements.jdbc.update(access, statement.apply(rows))));
        } else if (keys.size() > statements.fastPaths.manyRows() && takesArrays(entity, table, writes)) {
            statements.jdbc.update(access, fromArrays(entity, table, keys, writes));
        } else {
            int[] written = statements.jdbc.updateAll(
                    access,
                    keys.stream().map(key -> statement.apply(List.of(key))).toList());
            IntStream.range(0, written.length).forEach(i -> check.accept(List.of(keys.get(i)), written[i]));
        }
    }

    /** One count for all the rows would not tell which of them a policy or a trigger has left out. */
    private boolean takesArrays(MappedEntity entity, Table table, List<ColumnWrite> writes) {
        return statements.dialect().updatesFromQueries()
                && statements.keys.takesArrays(entity)
                && Lists.all(
                        writes,
                        write -> write instanceof ColumnWrite.Fixed || statements.keys.takesArray(write.column()))
                && !statements.database.maySkipRows(table.name());
    }

    /** One statement that gives each row its own values, from an array for each column. */
    private Sql fromArrays(MappedEntity entity, Table table, List<Key> keys, List<ColumnWrite> writes) {
        List<ColumnWrite> varying = Lists.filter(writes, ColumnWrite.PerRow.class::isInstance);
        List<Sql> arrays = new ArrayList<>(
                List.of(statements.keys.array(entity.id().columns().get(0), Lists.map(keys, Key::value))));
        varying.forEach(write -> arrays.add(
                statements.keys.array(write.column(), Lists.map(keys, ((ColumnWrite.PerRow) write).value()))));
        return Sql.of("update " + table.name() + " set ")
                .then(assignments(
                        writes,
                        write -> write instanceof ColumnWrite.Fixed fixed
                                ? fixed.expression()
                                : Sql.of("deepsync_value" + varying.indexOf(write))))
                .then(" from unnest")
                .then(Sql.join(", ", arrays).inParentheses())
                .then(" given (deepsync_key, "
                        + String.join(", ", Lists.indexed(varying, (write, i) -> "deepsync_value" + i)) + ") where "
                        + table.keyColumns().get(0) + " = deepsync_key and ")
                .then(statements.keys.in(table.keyColumns(), entity, keys));
    }

    private static List<@Nullable Object> varyingValues(Key row, List<ColumnWrite> writes) {
        List<@Nullable Object> values = new ArrayList<>(writes.size());
        for (ColumnWrite write : writes) {
            if (write instanceof ColumnWrite.PerRow each) {
                values.add(each.value().apply(row));
            }
        }
        return values;
    }

    private static Map<String, Sql> valuesFor(Key row, List<ColumnWrite> writes) {
        Map<String, Sql> values = new LinkedHashMap<>();
        writes.forEach(write -> values.put(write.column().name(), write.valueFor(row)));
        return values;
    }

    static Sql assignments(List<ColumnWrite> writes, Function<ColumnWrite, Sql> expression) {
        return Sql.join(", ", Lists.map(writes, write -> Sql.of(write.column().name() + " = ")
                .then(expression.apply(write))));
    }

    private void clearKeys(Route route, Sql condition) {
        String table = statements.schema.of(route.relationship()).table();
        checked().update(table, assignments(nullKey(statements.schema, route), write -> Sql.of("null")), condition);
    }

    private CheckedWrites checked() {
        return new CheckedWrites(statements);
    }

    /** The conditions on a route's link table that pick the links of these rows, for each batch. */
    List<Sql> referringTo(Route route, Collection<Key> from) {
        MappedLink.Reference reference = Objects.requireNonNull(
                statements.schema.of(route.relationship()).toStartOf(route));
        Alias alias = statements.alias(route.from());
        Table natural = reference.naturalKey();
        return statements.keys.batches(alias.entity(), from).stream()
                .map(batch -> natural == null
                        ? statements.keys.in(reference.columns(), alias.entity(), batch)
                        : Sql.of(KeyConditions.tuple(reference.columns()) + " in ")
                                .then(naturalKeys(route, natural, batch)))
                .toList();
    }

    /** MySQL refuses a subquery on the table that a statement writes, unless it is stored first, as one with {@code distinct} is. */
    private Sql naturalKeys(Route route, Table natural, List<Key> rows) {
        Alias alias = statements.alias(route.from());
        Sql query = statements
                .select()
                .from(alias)
                .where(statements.keys.in(alias.key(), alias.entity(), rows))
                .whereOwnsKey(alias, route, statements.schema)
                .selectDistinct(alias.columns(natural));
        return Sql.of("(select * from ").then(query.inParentheses()).then(" natural_keys)");
    }
}

package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Batches;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Association;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.KeyConditions;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The updates and deletes, by key and by foreign key. */
public record Mutations(SqlContext statements) {

    public void update(MappedEntity entity, List<Key> keys, List<ColumnWrite> writes) {
        Map<String, List<ColumnWrite>> byTable =
                Batches.by(writes, write -> write.column().table());
        Stream.concat(entity.storage().tables().stream(), entity.storage().dependents().stream())
                .filter(table -> byTable.containsKey(table.name()))
                .forEach(table -> statements
                        .keys
                        .batches(entity, keys)
                        .forEach(batch -> update(entity, table, batch, byTable.getOrDefault(table.name(), List.of()))));
    }

    /** Removes the join rows that these rows have along a route. */
    public void dropLinks(Route route, Collection<Key> from) {
        MappedLink link = statements.schema.of(route.relationship());
        referringTo(route, from)
                .forEach(condition -> statements.jdbc.update(
                        Sql.of("delete from " + link.table() + " where ").then(condition)));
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
                referringTo(route, keys)
                        .forEach(condition ->
                                statements.jdbc.update(Sql.of(clearing(route)).then(condition)));
            }
        }

        List<Table> tables = new ArrayList<>(entity.storage().tables());
        tables.addAll(entity.storage().dependents());
        Collections.reverse(tables);
        for (List<Key> batch : statements.keys.batches(entity, keys)) {
            tables.forEach(table -> statements.jdbc.update(Sql.of("delete from " + table.name() + " where ")
                    .then(statements.keys.in(table.keyColumns(), entity, batch))));
        }
    }

    private void update(MappedEntity entity, Table table, List<Key> keys, List<ColumnWrite> writes) {
        List<ColumnWrite.PerRow> varying = writes.stream()
                .filter(ColumnWrite.PerRow.class::isInstance)
                .map(ColumnWrite.PerRow.class::cast)
                .toList();
        Map<List<@Nullable Object>, List<Key>> alike = Batches.by(
                keys,
                key -> varying.stream().map(write -> write.value().apply(key)).toList());
        Function<List<Key>, Sql> statement = rows -> Sql.of("update " + table.name() + " set ")
                .then(assignments(
                        writes,
                        write -> write instanceof ColumnWrite.PerRow perRow
                                ? Sql.value(write.column(), perRow.value().apply(rows.get(0)))
                                : ((ColumnWrite.Fixed) write).expression()))
                .then(" where ")
                .then(statements.keys.in(table.keyColumns(), entity, rows));
        if (alike.size() <= 1 + keys.size() / statements.fastPaths.rowsPerValue()) {
            alike.values().forEach(rows -> statements.jdbc.update(statement.apply(rows)));
        } else {
            statements.jdbc.updateAll(
                    keys.stream().map(key -> statement.apply(List.of(key))).toList());
        }
    }

    static Sql assignments(List<ColumnWrite> writes, Function<ColumnWrite, Sql> expression) {
        return Sql.join(
                ", ",
                writes.stream()
                        .map(write -> Sql.of(write.column().name() + " = ").then(expression.apply(write)))
                        .toList());
    }

    private String clearing(Route route) {
        return "update " + statements.schema.of(route.relationship()).table() + " set "
                + assignments(nullKey(statements.schema, route), write -> Sql.of("null"))
                        .text() + " where ";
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
                                .then(statements
                                        .select()
                                        .from(alias)
                                        .where(statements.keys.in(alias.key(), alias.entity(), batch))
                                        .whereOwnsKey(alias, route, statements.schema)
                                        .select(alias.columns(natural))
                                        .inParentheses()))
                .toList();
    }
}

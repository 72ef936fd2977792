package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.Sweep;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The updates and deletes, by key and by foreign key. */
public final class Mutations {

    /** A statement for each distinct value is fastest while a statement has about this many rows to write. */
    private static final int ROWS_PER_VALUE = 200;

    private final Statements statements;
    private final KeyLists keyLists;
    private final Jdbc jdbc;

    public Mutations(Statements statements) {
        this.statements = statements;
        this.keyLists = statements.keys;
        this.jdbc = statements.jdbc;
    }

    public void update(MappedEntity entity, List<Key> keys, List<Write> writes) {
        Map<String, List<Write>> byTable = writes.stream()
                .collect(Collectors.groupingBy(
                        write -> write.column().table(), LinkedHashMap::new, Collectors.toList()));
        Stream.concat(entity.storage().tables().stream(), entity.storage().dependents().stream())
                .filter(table -> byTable.containsKey(table.name()))
                .forEach(table -> keyLists.batches(entity, keys)
                        .forEach(batch -> update(entity, table, batch, byTable.getOrDefault(table.name(), List.of()))));
    }

    /** Whether the rows at the far end of a route can be found and written by their foreign key alone. */
    public boolean canSweep(Route route, @Nullable Property property) {
        return (property == null
                        || statements.comparesExactly(
                                statements.schema.of(property).requireColumn()))
                && route.endsAtKeyHolder()
                && statements.schema.of(route.to()).storage().tables().size() == 1
                && statements.schema.of(route.relationship()).toRight().naturalKey() == null;
    }

    public long count(Route route, Collection<Key> from, Sweep sweep) {
        long[] count = {0};
        sweeps(route, from, sweep)
                .forEach(select -> jdbc.query(select.select(List.of("count(*)")), row -> count[0] += row.number()));
        return count[0];
    }

    public long sweep(Route route, Collection<Key> from, Sweep sweep, List<Write> writes) {
        statements.requireSafeIsolation();
        Sql assignments = assignments(writes, write -> ((Write.Fixed) write).expression());
        return sweeps(route, from, sweep).stream()
                .mapToLong(select -> jdbc.update(Sql.of("update " + select.tables() + " set ")
                        .then(assignments)
                        .then(select.conditions())))
                .sum();
    }

    /** Removes the join rows that these rows have along a route. */
    public void dropLinks(Route route, Collection<Key> from) {
        MappedLink link = statements.schema.of(route.relationship());
        referringTo(route, from)
                .forEach(condition -> jdbc.update(
                        Sql.of("delete from " + link.table() + " where ").then(condition)));
    }

    /** Sets the foreign keys that refer to these rows along a route to null. */
    public void clearKeysTo(Route route, Collection<Key> from) {
        referringTo(route, from)
                .forEach(condition -> jdbc.update(Sql.of(clearing(route)).then(condition)));
    }

    /** The writes that set a row's foreign key along a route to null, sparing any column that it shares with the id. */
    public List<Write> nullKey(Route route) {
        MappedLink link = statements.schema.of(route.relationship());
        MappedEntity holder = statements.schema.of(route.to());
        List<String> idColumns = holder.storage()
                .tables()
                .get(holder.storage().indexOf(link.table()))
                .keyColumns();
        return link.toRight().columns().stream()
                .filter(name -> !idColumns.contains(name))
                .<Write>map(name -> new Write.Fixed(
                        Column.plain(
                                link.table(), name, holder.id().columns().get(0).type()),
                        Sql.of("null")))
                .toList();
    }

    /** Removes rows from all their tables, those that depend on the others first. */
    public void delete(MappedEntity entity, Collection<Key> keys) {
        List<Table> tables = new ArrayList<>(entity.storage().tables());
        tables.addAll(entity.storage().dependents());
        Collections.reverse(tables);
        for (List<Key> batch : keyLists.batches(entity, keys)) {
            tables.forEach(table -> jdbc.update(Sql.of("delete from " + table.name() + " where ")
                    .then(keyLists.in(table.keyColumns(), entity, batch))));
        }
    }

    public Runnable saveSecondaryRows(MappedEntity entity, Key key) {
        List<Sql> back = new ArrayList<>();
        for (Table table : entity.storage().droppedByRemove()) {
            Sql ofRow = Sql.of(" from " + table.name() + " where ")
                    .then(keyLists.in(table.keyColumns(), entity, List.of(key)));
            jdbc.query(
                    Sql.of("select *").then(ofRow),
                    row -> back.add(Sql.of("insert into " + table.name() + " values ")
                            .then(Sql.join(", ", row.asParameters()).inParentheses())));
        }
        return () -> back.forEach(jdbc::update);
    }

    public CollectionLinks linksOf(Route route, Key owner, @Nullable String index) {
        return new CollectionLinks(this, statements, route, owner, index);
    }

    private void update(MappedEntity entity, Table table, List<Key> keys, List<Write> writes) {
        List<Write.PerRow> varying = writes.stream()
                .filter(Write.PerRow.class::isInstance)
                .map(Write.PerRow.class::cast)
                .toList();
        Map<List<@Nullable Object>, List<Key>> alike = keys.stream()
                .collect(Collectors.groupingBy(
                        key -> varying.stream()
                                .map(write -> write.value().apply(key))
                                .toList(),
                        LinkedHashMap::new,
                        Collectors.toList()));
        Function<List<Key>, Sql> statement = rows -> Sql.of("update " + table.name() + " set ")
                .then(assignments(
                        writes,
                        write -> write instanceof Write.PerRow perRow
                                ? Sql.value(write.column(), perRow.value().apply(rows.get(0)))
                                : ((Write.Fixed) write).expression()))
                .then(" where ")
                .then(keyLists.in(table.keyColumns(), entity, rows));
        if (alike.size() <= 1 + keys.size() / ROWS_PER_VALUE) {
            alike.values().forEach(rows -> jdbc.update(statement.apply(rows)));
        } else if (keyLists.takesArrays(entity)
                && varying.size() == 1
                && keyLists.takesArrays(varying.get(0).column())) {
            updateFromArrays(entity, table, keys, writes, varying.get(0));
        } else {
            jdbc.updateAll(
                    keys.stream().map(key -> statement.apply(List.of(key))).toList());
        }
    }

    private void updateFromArrays(
            MappedEntity entity, Table table, List<Key> keys, List<Write> writes, Write.PerRow varying) {
        Sql arrays = Sql.join(
                ", ",
                List.of(
                        keyLists.array(
                                entity.id().columns().get(0),
                                keys.stream().map(Key::value).toList()),
                        keyLists.array(
                                varying.column(),
                                keys.stream().map(varying.value()).toList())));
        jdbc.update(Sql.of("update " + table.name() + " t set ")
                .then(assignments(
                        writes,
                        write -> write instanceof Write.Fixed fixed ? fixed.expression() : Sql.of("v.deepsync_value")))
                .then(" from unnest")
                .then(arrays.inParentheses())
                .then(" v (deepsync_key, deepsync_value) where t."
                        + table.keyColumns().get(0) + " = v.deepsync_key"));
    }

    static Sql assignments(List<Write> writes, Function<Write, Sql> expression) {
        return Sql.join(
                ", ",
                writes.stream()
                        .map(write -> Sql.of(write.column().name() + " = ").then(expression.apply(write)))
                        .toList());
    }

    /** The rows that a sweep changes, for each batch of sources. */
    private List<Select> sweeps(Route route, Collection<Key> from, Sweep sweep) {
        Alias alias = statements.alias(route.to());
        MappedEntity source = statements.schema.of(route.from());
        MappedLink link = statements.schema.of(route.relationship());
        List<String> foreignKey =
                Alias.qualify(alias.of(link.table()), link.toRight().columns());
        return keyLists.batches(source, from).stream()
                .map(batch -> needing(
                        sweep, alias, statements.select().from(alias).where(keyLists.in(foreignKey, source, batch))))
                .toList();
    }

    private Select needing(Sweep sweep, Alias alias, Select select) {
        if (sweep instanceof Sweep.Assign assign) {
            Column column = alias.entity().attribute(assign.property()).requireColumn();
            String held = alias.read(column);
            return select.whereLive(alias)
                    .where(
                            column.storesAsNull(assign.value())
                                    ? Sql.of(held + " is not null")
                                    : Sql.of(held + " is null or " + statements.comparable(column, held) + " <> ")
                                            .then(new Sql(
                                                    statements.comparable(column, "?"),
                                                    Sql.value(column, assign.value())
                                                            .parameters()))
                                            .inParentheses());
        }
        if (sweep instanceof Sweep.Restore) {
            Column flag = Objects.requireNonNull(alias.entity().flag()).requireColumn();
            return select.where(Sql.of("not ").then(alias.live().inParentheses()))
                    .where(Sql.of(alias.read(flag) + " = ").then(Sql.value(flag, true)));
        }
        return select.whereLive(alias);
    }

    private String clearing(Route route) {
        return "update " + statements.schema.of(route.relationship()).table() + " set "
                + assignments(nullKey(route), write -> Sql.of("null")).text() + " where ";
    }

    /** The conditions on a route's link table that pick the links of these rows, for each batch. */
    List<Sql> referringTo(Route route, Collection<Key> from) {
        MappedLink.Reference reference = Objects.requireNonNull(
                statements.schema.of(route.relationship()).toStartOf(route));
        Alias alias = statements.alias(route.from());
        Table natural = reference.naturalKey();
        return keyLists.batches(alias.entity(), from).stream()
                .map(batch -> natural == null
                        ? keyLists.in(reference.columns(), alias.entity(), batch)
                        : Sql.of(KeyLists.tuple(reference.columns()) + " in ")
                                .then(statements
                                        .select()
                                        .from(alias)
                                        .where(keyLists.in(alias.key(), alias.entity(), batch))
                                        .select(alias.columns(natural))
                                        .inParentheses()))
                .toList();
    }
}

package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.store.CollectionShape;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The links of one owner's collection to deleted rows. */
public final class CollectionLinks {
    /** A link as it was stored: its whole join row, or the value of its foreign key. */
    private record Saved(Key target, List<Sql> values, long position) {}

    private final Mutations mutations;
    private final SqlContext statements;
    private final Route route;
    private final Key owner;
    private final @Nullable String index;
    private final CollectionShape shape;
    private final MappedLink link;

    CollectionLinks(Mutations mutations, SqlContext statements, Route route, Key owner, CollectionShape shape) {
        this.mutations = mutations;
        this.statements = statements;
        this.route = route;
        this.owner = owner;
        this.shape = shape;
        this.index = shape.index();
        this.link = statements.schema.of(route.relationship());
    }

    /** Returns how to put the links back: in their old positions where those are free, and else at the end. A map's key that is used again is lost to the deleted row. */
    public Runnable setAside(Set<Key> known, Set<Key> kept) {
        if (!shape.owning()) {
            return this::renumber;
        }
        List<Saved> saved = read().stream()
                .filter(each -> !known.contains(each.target) || kept.contains(each.target))
                .toList();
        if (index != null || isJoinTable()) {
            unlink(saved.stream()
                    .map(Saved::target)
                    .filter(key -> !known.contains(key))
                    .toList());
        }
        return () -> {
            if (!saved.isEmpty()) {
                unlink(saved.stream().map(Saved::target).distinct().toList());
                putBack(saved);
            }
        };
    }

    private List<Saved> read() {
        List<Saved> saved = new ArrayList<>();
        statements.traverse(route, List.of(owner), links -> {
            links.select.where(links.join(links.to).deleted());
            List<String> position = index == null ? List.of("0") : links.ofLink(List.of(index));
            Sql query = links.select.select(Select.columns(
                    links.key(links.to),
                    position,
                    links.ofLink(isJoinTable() ? List.of("*") : link.toRight().columns())));
            statements.jdbc.query(
                    statements.needs(SqlDialect.SnapshotGuard.LOCKING_READS)
                            ? query.then(statements.dialect.lockClause(false, ""))
                            : query,
                    row -> {
                        Key target = row.key(links.to.entity());
                        long at = row.number();
                        saved.add(new Saved(target, row.asParameters(), at));
                    });
        });
        return saved;
    }

    private void unlink(List<Key> targets) {
        String head = isJoinTable()
                ? "delete from " + link.table()
                : "update " + link.table() + " set "
                        + link.toRight().columns().stream()
                                .map(column -> column + " = null")
                                .collect(Collectors.joining(", "));
        // A required key cannot be cleared, and Hibernate does not try to.
        if (route.relationship().kind() != Relationship.Kind.REQUIRED_KEY) {
            toTargets(targets)
                    .forEach(condition -> statements.jdbc.update(Sql.of(head + " where ")
                            .then(ofOwner())
                            .then(" and ")
                            .then(condition)));
        }
    }

    private void putBack(List<Saved> saved) {
        NavigableSet<Long> taken = new TreeSet<>();
        if (index != null) {
            statements.jdbc.query(
                    Sql.of("select " + index + " from " + link.table() + " where ")
                            .then(ofOwner()),
                    row -> taken.add(row.number()));
        }
        List<String> columns =
                isJoinTable() ? columnsOfJoinTable() : link.toRight().columns();
        for (Saved each : saved) {
            Map<String, Sql> values = new LinkedHashMap<>();
            IntStream.range(0, columns.size()).forEach(i -> values.put(columns.get(i), each.values.get(i)));
            if (index != null) {
                long position = taken.contains(each.position) ? taken.last() + 1 : each.position;
                taken.add(position);
                values.put(spelled(index, values), Sql.of(Long.toString(position)));
            }
            if (isMapKeyTaken(values)) {
                continue;
            }
            if (isJoinTable()) {
                statements.jdbc.update(Sql.of("insert into " + link.table() + " values ")
                        .then(Sql.join(", ", List.copyOf(values.values())).inParentheses()));
            } else {
                // Another owner may have taken the row in this very flush.
                statements.jdbc.update(Sql.of("update " + link.table() + " set ")
                        .then(Sql.join(
                                ", ",
                                values.entrySet().stream()
                                        .map(value ->
                                                Sql.of(value.getKey() + " = ").then(value.getValue()))
                                        .toList()))
                        .then(" where " + columns.get(0) + " is null and ")
                        .then(toTargets(List.of(each.target)).get(0)));
            }
        }
    }

    /** Moves to the end of the list each deleted row whose position Hibernate has given to another. */
    private void renumber() {
        List<Saved> deleted = read();
        if (deleted.isEmpty()) {
            return;
        }
        NavigableMap<Long, Integer> rowsAt = new TreeMap<>();
        statements.jdbc.query(
                Sql.of("select " + index + " from " + link.table() + " where ").then(ofOwner()),
                row -> rowsAt.merge(row.number(), 1, Integer::sum));
        for (Saved each : deleted) {
            if (rowsAt.merge(each.position, -1, Integer::sum) > 0) {
                long end = rowsAt.lastKey() + 1;
                rowsAt.put(end, 1);
                statements.jdbc.update(Sql.of("update " + link.table() + " set " + index + " = " + end + " where ")
                        .then(ofOwner())
                        .then(" and ")
                        .then(toTargets(List.of(each.target)).get(0)));
            }
        }
    }

    private boolean isMapKeyTaken(Map<String, Sql> values) {
        if (shape.mapKey().isEmpty()) {
            return false;
        }
        Sql query = Sql.of("select 1 from " + link.table() + " where ").then(ofOwner());
        for (String column : shape.mapKey()) {
            query = query.then(" and " + column + " = ")
                    .then(Objects.requireNonNull(values.get(spelled(column, values))));
        }
        boolean[] taken = {false};
        statements.jdbc.query(query, row -> taken[0] = true);
        return taken[0];
    }

    /** A mapped column, as the database names it. */
    private static String spelled(String column, Map<String, Sql> values) {
        return values.keySet().stream()
                .filter(name -> name.equalsIgnoreCase(column.replaceAll("[`\"]", "")))
                .findAny()
                .orElse(column);
    }

    private List<String> columnsOfJoinTable() {
        List<String> columns = new ArrayList<>();
        statements.jdbc.query(
                Sql.of("select l.* from (select 1 as one) x left join " + link.table() + " l on 1 = 0"),
                row -> columns.addAll(row.names()));
        return columns;
    }

    private List<Sql> toTargets(List<Key> targets) {
        if (isJoinTable()) {
            return mutations.referringTo(route.reverse(), targets);
        }
        MappedEntity target = statements.schema.of(route.to());
        List<String> key = target.storage()
                .tables()
                .get(target.storage().indexOf(link.table()))
                .keyColumns();
        return statements.keys.batches(target, targets).stream()
                .map(batch -> statements.keys.in(key, target, batch))
                .toList();
    }

    private Sql ofOwner() {
        return mutations.referringTo(route, List.of(owner)).get(0);
    }

    private boolean isJoinTable() {
        return link.toLeft() != null;
    }
}

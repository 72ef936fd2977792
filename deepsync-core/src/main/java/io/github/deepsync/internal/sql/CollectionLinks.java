package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The links of one owner's collection to deleted rows. */
public final class CollectionLinks {
    /** A link as it was stored: its whole join row, or the value of its foreign key. */
    private record Saved(Key target, List<Sql> values, long position) {}

    private final Mutations mutations;
    private final Statements statements;
    private final Route route;
    private final Key owner;
    private final @Nullable String index;
    private final MappedLink link;

    CollectionLinks(Mutations mutations, Statements statements, Route route, Key owner, @Nullable String index) {
        this.mutations = mutations;
        this.statements = statements;
        this.route = route;
        this.owner = owner;
        this.index = index;
        this.link = statements.schema.of(route.relationship());
    }

    /** Returns how to put the links back: in their old positions where those are free, and else at the end. */
    public Runnable setAside(Set<Key> known, Set<Key> kept) {
        List<Saved> saved = read().stream()
                .filter(each -> !known.contains(each.target) || kept.contains(each.target))
                .toList();
        if (index != null) {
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
            links.select.where(Sql.of("not ").then(links.join(links.to).live().inParentheses()));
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
                String column = values.keySet().stream()
                        .filter(name -> name.equalsIgnoreCase(index.replaceAll("[`\"]", "")))
                        .findAny()
                        .orElse(index);
                values.put(column, Sql.of(Long.toString(position)));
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

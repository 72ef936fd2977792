package io.github.deepsync.internal.sql.writes;

import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The links of one owner's collection to the rows of one type.
 *
 * @param index the column that holds a link's position in a list, if one does
 */
public record OwnerLinks(
        SqlContext statements,
        Route route,
        Key owner,
        @Nullable String index) {

    /**
     * A link to a deleted row.
     *
     * @param foreignKey what the row holds in its key to the owner; empty over a join table
     */
    public record Hidden(Key target, long position, List<Sql> foreignKey) {}

    public List<Hidden> toDeleted() {
        return read(true);
    }

    /** The links to live rows too, which a collection may lack because they were deleted when it was loaded. */
    public List<Hidden> toAny() {
        return read(false);
    }

    private List<Hidden> read(boolean onlyDeleted) {
        List<Hidden> found = new ArrayList<>();
        Traversal links = statements.traverse(route, List.of(owner));
        if (onlyDeleted) {
            links.select.where(links.join(links.to).deleted());
        }
        Sql query = links.select.select(Select.columns(
                links.key(links.to),
                index == null ? List.of("0") : links.ofLink(List.of(index)),
                isJoinTable() ? List.of() : links.ofLink(link().toRight().columns())));
        statements.jdbc.query(
                newest(query),
                row -> found.add(new Hidden(row.key(links.to.entity()), row.number(), row.asParameters())));
        return found;
    }

    /** How many of the owner's links, to rows of any type, are at each position. */
    NavigableMap<Long, Integer> positions() {
        NavigableMap<Long, Integer> rowsAt = new TreeMap<>();
        if (index != null) {
            Sql query = Sql.of("select " + index + " from " + link().table() + " where " + index + " is not null and ")
                    .then(ofOwner());
            statements.jdbc.query(newest(query), row -> rowsAt.merge(row.number(), 1, Integer::sum));
        }
        return rowsAt;
    }

    void move(Key target, long from, long to) {
        update(
                Sql.of(index + " = " + to),
                to(List.of(target))
                        .get(0)
                        .then(" and " + index + " = " + from + " and ")
                        .then(ofOwner()));
    }

    void moveAny(long from, long to) {
        update(
                Sql.of(index + " = " + to),
                Sql.of(index + " = " + from + " and ").then(ofOwner()));
    }

    void update(Sql assignments, Sql condition) {
        new CheckedWrites(statements).update(link().table(), assignments, condition);
    }

    /** The conditions on the link's table that pick the links to these rows, for each batch. */
    List<Sql> to(List<Key> targets) {
        if (isJoinTable()) {
            return new Mutations(statements).referringTo(route.reverse(), targets);
        }
        MappedEntity target = statements.schema.of(route.to());
        List<String> key = target.storage()
                .tables()
                .get(target.storage().indexOf(link().table()))
                .keyColumns();
        return statements.keys.batches(target, targets).stream()
                .map(batch -> statements.keys.in(key, target, batch))
                .toList();
    }

    Sql ofOwner() {
        return new Mutations(statements).referringTo(route, List.of(owner)).get(0);
    }

    MappedLink link() {
        return statements.schema.of(route.relationship());
    }

    public boolean isJoinTable() {
        return link().toLeft() != null;
    }

    private Sql newest(Sql query) {
        return statements.needs(SqlDialect.SnapshotGuard.LOCKING_READS)
                ? query.then(statements.dialect().lockClause(false, ""))
                : query;
    }
}

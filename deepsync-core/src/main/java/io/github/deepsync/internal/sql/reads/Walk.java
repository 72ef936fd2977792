package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.sql.Jdbc;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.Traversal;
import java.util.List;
import java.util.function.Function;

/**
 * A query along a route from one batch of rows.
 *
 * @param locking whether it must take shared locks to see the newest rows
 */
record Walk(SqlContext statements, Route route, List<Key> start, boolean locking) {
    MappedEntity from() {
        return statements.schema.of(route.from());
    }

    MappedEntity to() {
        return statements.schema.of(route.to());
    }

    void run(Function<Traversal, Sql> query, Jdbc.RowHandler handler) {
        statements.jdbc.query(build(query), handler);
    }

    /** Runs a query that holds no other keys than those it starts from, and whose text depends on nothing but a shape. */
    void run(Object shape, Function<Traversal, Sql> query, Jdbc.RowHandler handler) {
        statements.jdbc.query(statements.text(start, () -> build(query), shape, route, locking), handler);
    }

    private Sql build(Function<Traversal, Sql> query) {
        return query.apply(statements.traverse(route, start)).then(statements.readLock(locking));
    }
}

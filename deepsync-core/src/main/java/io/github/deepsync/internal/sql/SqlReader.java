package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.Link;
import io.github.deepsync.internal.rows.Liveness;
import io.github.deepsync.internal.rows.RowReader;
import io.github.deepsync.internal.rows.StoredRow;
import io.github.deepsync.internal.rows.Subtotal;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.sql.ast.tree.insert.Values;
import org.jspecify.annotations.Nullable;

/** The queries that a cascade judges by. */
public final class SqlReader implements RowReader {

    private final Statements statements;
    private final Schema schema;
    private final boolean current;

    /**
     * Creates the reader.
     *
     * @param current whether it must see every committed row. On MariaDB above READ COMMITTED only a locking read does.
     */
    public SqlReader(Statements statements, boolean current) {
        this.statements = statements;
        this.schema = statements.schema;
        this.current = current;
    }

    @Override
    public List<StoredRow> read(EntityType type, Collection<Key> keys, @Nullable Property property) {
        Alias alias = statements.alias(type);
        RowShape shape = new RowShape(statements, alias, property);
        List<StoredRow> rows = new ArrayList<>();
        for (List<Key> batch : statements.keys.batches(alias.entity(), keys)) {
            Select select =
                    statements.select().from(alias).where(statements.keys.in(alias.key(), alias.entity(), batch));
            query(select.select(shape.columns()), row -> rows.add(shape.read(row)));
        }
        return rows;
    }

    @Override
    public Set<Key> reach(Route route, Collection<Key> from, Liveness fromWhich) {
        Set<Key> reached = new HashSet<>();
        statements.traverse(route, from, links -> {
            List<String> key = links.only(links.from, fromWhich).key(links.to);
            query(
                    route.endsAtKeyHolder() ? links.select.select(key) : links.select.selectDistinct(key),
                    row -> reached.add(row.key(links.to.entity())));
        });
        return reached;
    }

    @Override
    public List<Link> links(Route route, Collection<Key> from, Liveness toWhich) {
        List<Link> found = new ArrayList<>();
        statements.traverse(route, from, links -> readLinks(links.only(links.to, toWhich), found));
        return found;
    }

    @Override
    public List<Link> linksStoredIn(Relationship relationship, EntityType type, Collection<Key> keys) {
        MappedEntity entity = schema.of(type);
        List<Link> found = new ArrayList<>();
        for (List<Key> batch : statements.keys.batches(entity, keys)) {
            Traversal links = statements.traverse(relationship.leftToRight());
            links.select.where(
                    statements.keys.in(links.ofLink(entity.storage().root().keyColumns()), entity, batch));
            readLinks(links, found);
        }
        return found;
    }

    private void readLinks(Traversal links, List<Link> into) {
        query(
                links.select.select(Select.columns(links.key(links.from), links.key(links.to))),
                row -> into.add(new Link(row.key(links.from.entity()), row.key(links.to.entity()))));
    }

    @Override
    public void votes(Route route, Collection<Key> targets, Property source, Values votes) {
        Column column = schema.of(source).requireColumn();
        statements.traverse(route.reverse(), targets, links -> {
            links.only(links.join(links.to), Liveness.LIVE);
            List<String> columns = Select.columns(links.key(links.from), List.of(links.to.read(column)));
            boolean mayRepeat = !route.endsAtKeyHolder() && statements.dialect.comparesExactly(column);
            query(
                    mayRepeat ? links.select.selectDistinct(columns) : links.select.select(columns),
                    row -> votes.accept(row.key(links.from.entity()), row.value(column)));
        });
    }

    @Override
    public void sources(Route route, Collection<Key> targets, boolean byKey, Sources sources) {
        Marker marker = schema.of(route.from()).marker();
        statements.traverse(route.reverse(), targets, links -> {
            Alias source = links.join(links.to);
            // Times differ from row to row, and would keep the rows from being summed up.
            Sql state = marker == null
                    ? Sql.of("0")
                    : Sql.of("case when ").then(source.live()).then(" then 0 else 1 end");
            query(
                    links.select.selectDistinct(
                            Select.columns(links.key(links.from), byKey ? source.key() : List.of()), state),
                    row -> sources.accept(
                            row.key(links.from.entity()), byKey ? row.key(source.entity()) : null, row.number() == 0));
        });
    }

    @Override
    public Map<Key, Subtotal> subtotals(RollupChannel rollup, RollupChannel.Source source, Collection<Key> targets) {
        Map<Key, Subtotal> subtotals = new HashMap<>();
        statements.traverse(source.route().reverse(), targets, links -> {
            Aggregation aggregation = new Aggregation(statements, rollup, source, links).narrow();
            List<String> key = links.key(links.from);
            query(
                    links.select
                            .select(Select.columns(key, List.of(aggregation.count(), aggregation.value())))
                            .then(" group by " + String.join(", ", key)),
                    row -> subtotals.put(row.key(links.from.entity()), aggregation.read(row)));
        });
        return subtotals;
    }

    @Override
    public Object fit(RollupChannel rollup, BigDecimal number) {
        Property property = rollup.property();
        return NumberFit.fit(
                rollup, number, schema.of(property).requireColumn().javaType(), statements.sizes.get(property));
    }

    @Override
    public boolean same(Property property, @Nullable Object a, @Nullable Object b) {
        return schema.of(property).requireColumn().same(a, b);
    }

    @Override
    public Object idOf(EntityType type, Key key) {
        return schema.of(type).id().idOf(key, statements.session);
    }

    private void query(Sql sql, Jdbc.RowHandler handler) {
        boolean locking = current && statements.needs(SqlDialect.SnapshotGuard.LOCKING_READS);
        statements.jdbc.query(locking ? sql.then(statements.dialect.lockClause(false, "")) : sql, handler);
    }
}

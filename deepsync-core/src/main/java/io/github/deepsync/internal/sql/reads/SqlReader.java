package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.aggregates.Subtotal;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.RollupChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Jdbc;
import io.github.deepsync.internal.sql.RowShape;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.sql.SurroundingsQuestion;
import io.github.deepsync.internal.sql.Traversal;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.Liveness;
import io.github.deepsync.internal.store.RollupShare;
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import io.github.deepsync.internal.store.Subtree;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.hibernate.sql.ast.tree.insert.Values;
import org.jspecify.annotations.Nullable;

/** The queries that a cascade judges by. */
public final class SqlReader implements RowReader {

    private final SqlContext statements;
    private final boolean current;

    /**
     * Creates the reader.
     *
     * @param current whether it must see every committed row. On MariaDB above READ COMMITTED only a locking read does.
     */
    public SqlReader(SqlContext statements, boolean current) {
        this.statements = statements;
        this.current = current;
    }

    @Override
    public List<StoredRow> read(EntityType type, Collection<Key> keys, List<Property> properties) {
        Alias alias = statements.alias(type);
        RowShape shape = new RowShape(alias, properties);
        List<StoredRow> rows = new StoredRowList(statements.heap);
        for (List<Key> batch : statements.keys.batches(alias.entity(), keys)) {
            Select select = statements.byKeys(alias, batch);
            SurroundingsQuestion question = statements.database.questionFor(batch.size());
            query(needsLocks(), select.select(question.addTo(select, shape.columns())), row -> {
                rows.add(shape.read(row));
                question.read(row);
            });
        }
        return rows;
    }

    @Override
    public Set<Key> reach(Route route, Collection<Key> from, Liveness fromWhich) {
        Set<Key> reached = new KeySet();
        traverse(route, from, false, links -> {
            List<String> key = links.only(links.from, fromWhich).key(links.to);
            query(
                    links.locking,
                    route.endsAtKeyHolder() ? links.select.select(key) : links.select.selectDistinct(key),
                    row -> statements.gather(row.key(links.to.entity()), reached));
        });
        return reached;
    }

    @Override
    public List<Link> links(Route route, Collection<Key> from, Liveness toWhich) {
        List<Link> found = new ArrayList<>();
        traverse(route, from, toWhich == Liveness.LIVE, links -> readLinks(links.only(links.to, toWhich), found));
        return found;
    }

    @Override
    public List<Link> linksStoredIn(Relationship relationship, EntityType type, Collection<Key> keys, Liveness which) {
        MappedEntity entity = statements.schema.of(type);
        List<Link> found = new ArrayList<>();
        for (List<Key> batch : statements.keys.batches(entity, keys)) {
            Traversal links = statements.traverse(relationship.leftToRight(), which);
            links.locking = needsLocks();
            links.select.where(
                    statements.keys.in(links.ofLink(entity.storage().root().keyColumns()), entity, batch));
            readLinks(links, found);
        }
        return found;
    }

    private void readLinks(Traversal links, List<Link> into) {
        query(links.locking, links.select.select(Select.columns(links.key(links.from), links.key(links.to))), row -> {
            Link link = new Link(row.key(links.from.entity()), row.key(links.to.entity()));
            statements.heap.hold(Footprint.RECORD + Footprint.asObject(link.from()) + Footprint.asObject(link.to()));
            into.add(link);
        });
    }

    @Override
    public void votes(
            ValueChannel channel, Route route, Collection<Key> targets, Collection<Key> changed, Values votes) {
        DecidingVote search = new DecidingVote(statements, channel, route);
        if (!targets.isEmpty()
                && search.suits(targets.size())
                && targets.stream().noneMatch(key -> statements.transaction.isOwn(route.to(), key))) {
            Alias parent = statements.alias(route.to());
            Sql found = search.among(
                    parent,
                    parent.key(),
                    changed,
                    false,
                    needsLocks() ? statements.dialect().lockClause(false, "") : "");
            query(needsLocks(), statements.byKeys(parent, List.copyOf(targets)).select(parent.key(), found), row -> {
                Key target = row.key(parent.entity());
                if (row.raw() instanceof Number decided) {
                    votes.accept(target, (decided.intValue() == 1) == search.deciding());
                }
            });
            return;
        }
        Column column = statements.schema.columnOf(channel.source(route));
        traverse(route.reverse(), targets, true, links -> {
            links.only(links.join(links.to), Liveness.LIVE);
            List<String> columns = Select.columns(links.key(links.from), List.of(links.to.read(column)));
            boolean mayRepeat =
                    !route.endsAtKeyHolder() && column.javaType() != String.class && statements.comparesExactly(column);
            query(
                    links.locking,
                    mayRepeat ? links.select.selectDistinct(columns) : links.select.select(columns),
                    row -> votes.accept(row.key(links.from.entity()), row.value(column)));
        });
    }

    @Override
    public void sources(Route route, Collection<Key> targets, boolean byKey, Sources sources) {
        Marker marker = statements.schema.of(route.from()).marker();
        traverse(route.reverse(), targets, true, links -> {
            Alias source = links.join(links.to);
            // Times differ from row to row, and would keep the rows from being summed up.
            Sql state = marker == null
                    ? Sql.of("0")
                    : Sql.of("case when ").then(source.live()).then(" then 0 else 1 end");
            query(
                    links.locking,
                    links.select.selectDistinct(
                            Select.columns(links.key(links.from), byKey ? source.key() : List.of()), state),
                    row -> sources.accept(
                            row.key(links.from.entity()), byKey ? row.key(source.entity()) : null, row.number() == 0));
        });
    }

    @Override
    public Map<Key, List<Subtotal>> subtotals(List<RollupChannel> rollups, Route route, Collection<Key> targets) {
        Map<Key, List<Subtotal>> subtotals = new HashMap<>();
        traverse(route.reverse(), targets, true, links -> {
            if (targets.size() > SqlContext.FEW_ROWS) {
                links.select.modified(statements.dialect().largeGrouping());
            }
            SubtotalQuery totals = new SubtotalQuery(statements, rollups, route, links, links.to);
            query(links.locking, totals.sql(), row -> subtotals.put(row.key(links.from.entity()), totals.read(row)));
        });
        return subtotals;
    }

    @Override
    public Map<Key, Subtotal> subtotalsAcrossTypes(RollupChannel rollup, Collection<Key> targets) {
        Map<Key, Subtotal> subtotals = new HashMap<>();
        Route first = rollup.routes().get(0).reverse();
        traverse(first, targets, true, batch -> {
            // A join table may lead from a new row to old ones of any subclass.
            boolean locking = batch.locking || (needsLocks() && !first.endsAtKeyHolder());
            SubclassUnion union = new SubclassUnion(statements, rollup, batch.start, locking);
            statements.jdbc.query(union.sql(), row -> subtotals.put(row.key(batch.from.entity()), union.read(row)));
        });
        return subtotals;
    }

    @Override
    public Map<Key, RollupShare> shares(
            List<RollupChannel> rollups, Route route, Collection<Key> sources, int recountLimit) {
        Map<Key, RollupShare> shares = new HashMap<>();
        traverse(route, sources, false, links -> {
            SubtotalQuery totals = new SubtotalQuery(statements, rollups, route, links, links.from);
            query(links.locking, totals.withSizeProbe(recountLimit, sources.size()), row -> {
                Key parent = row.key(links.to.entity());
                RollupShare share = new RollupShare(totals.read(row), row.raw() != null);
                shares.merge(parent, share, (first, second) -> first.plus(second, rollups));
            });
        });
        return shares;
    }

    @Override
    public Set<Key> reachThrough(Route first, Collection<Key> from, Route second) {
        MappedLink link = statements.schema.of(first.relationship());
        MappedEntity start = statements.schema.of(first.from());
        Set<Key> reached = new KeySet();
        for (List<Key> batch : statements.keys.batches(start, from)) {
            Traversal links = statements.traverse(second);
            links.select.where(statements.keys.in(
                    Alias.qualify(
                            links.join(links.from).of(link.table()),
                            link.toRight().columns()),
                    start,
                    batch));
            query(
                    needsLocks(),
                    links.select.modified(statements.dialect().largeGrouping()).selectDistinct(links.key(links.to)),
                    row -> statements.gather(row.key(links.to.entity()), reached));
        }
        return reached;
    }

    @Override
    public Subtree below(RowSet.ReachedFrom rows, Change change, @Nullable Property gate) {
        return new Descendants(statements, rows.route()).of(rows, change, gate);
    }

    @Override
    public Object fit(RollupChannel rollup, BigDecimal number) {
        Column column = statements.schema.columnOf(rollup.property());
        return NumberFit.fit(
                rollup, number, column.javaType(), column.storesValuesAsTheyAre() ? statements.real(column) : null);
    }

    @Override
    public @Nullable Object asStored(Property property, @Nullable Object value) {
        if (value == null || !ScaleFit.mayRound(value)) {
            return value;
        }
        Column column = statements.schema.columnOf(property);
        return column.storesValuesAsTheyAre()
                ? ScaleFit.fit(
                        value, statements.real(column), statements.server().timeRounding())
                : value;
    }

    @Override
    public boolean same(Property property, @Nullable Object a, @Nullable Object b) {
        return statements.schema.columnOf(property).same(a, b);
    }

    @Override
    public Object idOf(EntityType type, Key key) {
        return statements.schema.of(type).id().idOf(key, statements.session);
    }

    @Override
    public boolean isUnique(Relationship relationship) {
        return statements.isUnique(statements.schema.of(relationship));
    }

    @Override
    public boolean isAheadOfPlainReads() {
        return needsLocks();
    }

    /**
     * A locking read also locks the gaps around what it finds, where other transactions insert. So it is not used from rows
     * that this transaction has inserted, which only it can have linked.
     *
     * @param readsFarEnd whether the query looks at the rows that the links lead to
     */
    private void traverse(Route route, Collection<Key> from, boolean readsFarEnd, Consumer<Traversal> query) {
        if (!needsLocks()) {
            statements.traverse(route, from, query);
            return;
        }
        Map<Boolean, List<Key>> own = from.stream()
                .collect(Collectors.partitioningBy(key -> statements.transaction.isOwn(route.from(), key)));
        List<Key> fresh = own.getOrDefault(true, List.of());
        boolean reachesOthers = readsFarEnd
                && !route.endsAtKeyHolder()
                && !reach(route, fresh, Liveness.ANY).stream()
                        .allMatch(key -> statements.transaction.isOwn(route.to(), key));
        statements.traverse(route, reachesOthers ? List.of() : fresh, query);
        statements.traverse(route, reachesOthers ? from : own.getOrDefault(false, List.of()), links -> {
            links.locking = true;
            query.accept(links);
        });
    }

    private boolean needsLocks() {
        return current && statements.needs(SqlDialect.SnapshotGuard.LOCKING_READS);
    }

    private void query(boolean locking, Sql sql, Jdbc.RowHandler handler) {
        statements.jdbc.query(locking ? sql.then(statements.dialect().lockClause(false, "")) : sql, handler);
    }
}

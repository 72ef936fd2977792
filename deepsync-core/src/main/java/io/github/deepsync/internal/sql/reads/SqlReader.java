package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.PropertyChannel;
import io.github.deepsync.internal.graph.Relationship;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.graph.ValueChannel;
import io.github.deepsync.internal.keys.Footprint;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.keys.KeyList;
import io.github.deepsync.internal.keys.KeySet;
import io.github.deepsync.internal.keys.Link;
import io.github.deepsync.internal.keys.Lists;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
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
import io.github.deepsync.internal.store.RowReader;
import io.github.deepsync.internal.store.RowSet;
import io.github.deepsync.internal.store.StoredRow;
import io.github.deepsync.internal.store.StoredRowList;
import io.github.deepsync.internal.store.Subtree;
import io.github.deepsync.internal.store.TotalReader;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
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
        List<StoredRow> held = statements.transaction.held.find(type, keys, properties, false);
        return held != null ? held : statements.database.guessing(() -> readAnew(type, keys, properties));
    }

    private List<StoredRow> readAnew(EntityType type, Collection<Key> keys, List<Property> properties) {
        Alias alias = statements.alias(type);
        RowShape shape = new RowShape(alias, properties);
        List<StoredRow> rows = new StoredRowList(statements.heap);
        for (List<Key> batch : statements.keys.batches(alias.entity(), keys)) {
            boolean locking = needsLocks();
            SurroundingsQuestion question = statements.database.questionFor(batch.size());
            Supplier<Sql> build = () -> {
                Select select = statements.byKeys(alias, batch);
                return select.select(question.addTo(select, shape.columns())).then(statements.readLock(locking));
            };
            statements.jdbc.query(statements.text(batch, build, "read", type, properties, locking), row -> {
                rows.add(shape.read(row));
                question.read(row);
            });
        }
        return rows;
    }

    @Override
    public Set<Key> reach(Route route, Collection<Key> from, Liveness fromWhich) {
        Set<Key> reached = new KeySet();
        traverse(
                route,
                from,
                false,
                walk -> walk.run(
                        List.of("reach", fromWhich),
                        links -> {
                            List<String> key = links.only(links.from, fromWhich).key(links.to);
                            return route.endsAtKeyHolder()
                                    ? links.select.select(key)
                                    : links.select.selectDistinct(key);
                        },
                        row -> statements.gather(row.key(walk.to()), reached)));
        return reached;
    }

    @Override
    public List<Link> links(Route route, Collection<Key> from, Liveness toWhich) {
        List<Link> found = new ArrayList<>();
        traverse(
                route,
                from,
                toWhich == Liveness.LIVE,
                walk -> walk.run(
                        List.of("links", toWhich),
                        links -> bothEnds(links.only(links.to, toWhich)),
                        linksInto(found, route)));
        return found;
    }

    @Override
    public List<Link> linksBetween(Route route, Collection<Key> from, Collection<Key> to) {
        List<Link> found = new ArrayList<>();
        MappedEntity end = statements.schema.of(route.to());
        for (List<Key> batch : statements.keys.batches(end, to)) {
            traverse(
                    route,
                    from,
                    false,
                    walk -> walk.run(
                            links -> {
                                links.select.where(statements.keys.in(links.key(links.to), end, batch));
                                return bothEnds(links);
                            },
                            linksInto(found, route)));
        }
        return found;
    }

    @Override
    public List<Link> linksStoredIn(Relationship relationship, EntityType type, Collection<Key> keys, Liveness which) {
        MappedEntity entity = statements.schema.of(type);
        List<Link> found = new ArrayList<>();
        for (List<Key> batch : statements.keys.batches(entity, keys)) {
            Traversal links = statements.traverse(relationship.leftToRight(), which);

            links.select.where(
                    statements.keys.in(links.ofLink(entity.storage().root().keyColumns()), entity, batch));
            query(needsLocks(), bothEnds(links), linksInto(found, relationship.leftToRight()));
        }
        return found;
    }

    private static Sql bothEnds(Traversal links) {
        return links.select.select(Select.columns(links.key(links.from), links.key(links.to)));
    }

    private Jdbc.RowHandler linksInto(List<Link> found, Route route) {
        MappedEntity from = statements.schema.of(route.from());
        MappedEntity to = statements.schema.of(route.to());
        return row -> {
            Link link = new Link(row.key(from), row.key(to));
            statements.heap.hold(Footprint.RECORD + Footprint.asObject(link.from()) + Footprint.asObject(link.to()));
            found.add(link);
        };
    }

    @Override
    public void votes(
            ValueChannel channel, Route route, Collection<Key> targets, Collection<Key> changed, Values votes) {
        DecidingVote search = new DecidingVote(statements, channel, route);
        if (!targets.isEmpty()
                && search.suits(targets.size())
                && !Lists.any(targets, key -> statements.transaction.isOwn(route.to(), key))) {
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

        traverse(
                route.reverse(),
                targets,
                true,
                walk -> walk.run(
                        List.of("votes", channel.source(route)),
                        links -> {
                            links.only(links.join(links.to), Liveness.LIVE);
                            List<String> columns =
                                    Select.columns(links.key(links.from), List.of(links.to.read(column)));
                            boolean mayRepeat = !route.endsAtKeyHolder()
                                    && column.javaType() != String.class
                                    && statements.comparesExactly(column);
                            return mayRepeat ? links.select.selectDistinct(columns) : links.select.select(columns);
                        },
                        row -> votes.accept(row.key(walk.from()), row.value(column))));
    }

    @Override
    public void sources(Route route, Collection<Key> targets, boolean byKey, Sources sources) {
        traverse(
                route.reverse(),
                targets,
                true,
                walk -> walk.run(
                        List.of("sources", byKey),
                        links -> {
                            Alias source = links.join(links.to);
                            // Times differ from row to row, and would keep the rows from being summed up.
                            Sql state = source.entity().marker() == null
                                    ? Sql.of("0")
                                    : Sql.of("case when ").then(source.live()).then(" then 0 else 1 end");
                            return links.select.selectDistinct(
                                    Select.columns(links.key(links.from), byKey ? source.key() : List.of()), state);
                        },
                        row -> sources.accept(
                                row.key(walk.from()), byKey ? row.key(walk.to()) : null, row.number() == 0)));
    }

    @Override
    public TotalReader totals() {
        return new SqlTotalReader(statements, this);
    }

    @Override
    public void compute(ComputedChannel channel, Collection<Key> rows, Values results) {
        FormulaQuery query = new FormulaQuery(statements, channel);
        MappedEntity entity = statements.schema.of(channel.type());
        for (List<Key> batch : statements.keys.batches(entity, rows)) {
            boolean locking = needsLocks();
            statements.jdbc.query(
                    statements.text(
                            batch,
                            () -> query.of(batch).then(statements.readLock(locking)),
                            "compute",
                            channel.property(),
                            locking),
                    row -> results.accept(row.key(entity), query.read(row)));
        }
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
    public Object fit(PropertyChannel channel, BigDecimal number) {
        Column column = statements.schema.columnOf(channel.property());
        return NumberFit.fit(
                channel, number, column.javaType(), column.storesValuesAsTheyAre() ? statements.real(column) : null);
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
    public boolean linksAsInserted(Relationship relationship) {
        MappedLink link = statements.schema.of(relationship);
        return link.marker() == null
                && link.entity() == null
                && Traversal.showsBothEnds(statements.schema, relationship)
                && !statements.database.maySkipInserts(link.table());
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
    void traverse(Route route, Collection<Key> from, boolean readsFarEnd, Consumer<Walk> query) {
        if (from.isEmpty() || !needsLocks()) {
            walk(route, from, false, query);
            return;
        }
        List<Key> fresh = new KeyList();
        List<Key> stored = new KeyList();
        from.forEach(key -> (statements.transaction.isOwn(route.from(), key) ? fresh : stored).add(key));
        boolean reachesOthers = readsFarEnd
                && !fresh.isEmpty()
                && !route.endsAtKeyHolder()
                && !Lists.all(reach(route, fresh, Liveness.ANY), key -> statements.transaction.isOwn(route.to(), key));
        walk(route, reachesOthers ? List.of() : fresh, false, query);
        walk(route, reachesOthers ? from : stored, true, query);
    }

    void walk(Route route, Collection<Key> from, boolean locking, Consumer<Walk> query) {
        statements
                .keys
                .batches(statements.schema.of(route.from()), from)
                .forEach(batch -> query.accept(new Walk(statements, route, batch, locking)));
    }

    boolean needsLocks() {
        return current && statements.needs(SqlDialect.SnapshotGuard.LOCKING_READS);
    }

    void query(boolean locking, Sql sql, Jdbc.RowHandler handler) {
        statements.jdbc.query(sql.then(statements.readLock(locking)), handler);
    }
}

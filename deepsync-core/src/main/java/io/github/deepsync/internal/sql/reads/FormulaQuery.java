package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.graph.ComputedChannel;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Formula;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.schema.Marker;
import io.github.deepsync.internal.schema.Numbers;
import io.github.deepsync.internal.schema.Storage;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Cursor;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The query for what a computed value comes to. Each reference that it reads is an outer join, which hides no deleted row. */
final class FormulaQuery {
    private final SqlContext statements;
    private final ComputedChannel channel;
    private final Formula formula;
    private final Alias holder;

    FormulaQuery(SqlContext statements, ComputedChannel channel) {
        this.statements = statements;
        this.channel = channel;
        this.formula = statements.schema.formulaOf(channel);
        this.holder = statements.alias(channel.type());
    }

    /** The key of each row, and then what {@link #read} takes. */
    Sql of(List<Key> rows) {
        Select select = statements.byKeys(holder, rows);
        List<Sql> order = new ArrayList<>();
        for (Formula.Join join : formula.joins()) {
            Alias other = new Alias(statements.schema.of(join.route().from()), join.prefix());
            Marker marker = mayFindSeveral(join.route()) ? other.entity().marker() : null;
            join(
                    select,
                    join.route(),
                    other,
                    Math.max(
                            join.lastTable(),
                            marker == null
                                    ? 0
                                    : other.entity()
                                            .storage()
                                            .indexOf(marker.column().table())));
            if (marker != null) {
                // The live one comes last, or else the one that was deleted last.
                order.add(Sql.of("case when ")
                        .then(other.live())
                        .then(" then 1 else 0 end, " + other.read(marker.column())));
            }
        }
        Sql query =
                select.select(Select.columns(holder.key(), List.of(formula.sql().render(holder.prefix()))));
        return order.isEmpty() ? query : query.then(" order by ").then(Sql.join(", ", order));
    }

    @Nullable
    Object read(Cursor row) throws SQLException {
        Object value = row.value(formula);
        // MariaDB and MySQL give the quotient of whole numbers with decimals, which a query in HQL drops.
        return value instanceof BigDecimal quotient
                        && Numbers.isWhole(
                                statements.schema.columnOf(channel.property()).javaType())
                ? quotient.setScale(0, RoundingMode.DOWN)
                : value;
    }

    /** Deleted rows may share the other end of a one-to-one, or a natural key, with their successors. */
    private boolean mayFindSeveral(Route route) {
        return !route.endsAtKeyHolder()
                || statements.schema.of(route.relationship()).toRight().naturalKey() != null;
    }

    private void join(Select select, Route route, Alias other, int lastTable) {
        MappedLink link = statements.schema.of(route.relationship());
        MappedLink.Reference toOther = link.toStartOf(route);
        MappedLink.Reference toHolder = link.toStartOf(route.reverse());
        Storage storage = other.entity().storage();
        String links = toHolder == null
                ? holder.of(link.table())
                : toOther == null ? other.of(link.table()) : other.prefix() + "link";
        if (toOther != null && toHolder != null) {
            select.leftJoin(Sql.of(link.table() + " " + links + " on " + refersTo(links, toHolder, holder)));
        }
        Table first = toOther == null ? storage.tables().get(storage.indexOf(link.table())) : keyOf(toOther, other);
        String entry = toOther == null
                ? refersTo(links, Objects.requireNonNull(toHolder), holder) + isOfItsTypes(route, other)
                : refersTo(links, toOther, other);
        select.leftJoin(on(first, other, entry));
        List<String> key = other.columns(storage.tables().get(storage.indexOf(first.name())));
        for (Table table : storage.tables().subList(0, lastTable + 1)) {
            if (!table.name().equals(first.name())) {
                select.leftJoin(on(table, other, Alias.equal(other.columns(table), key)));
            }
        }
    }

    private Sql on(Table table, Alias other, String condition) {
        Column own = holder.entity().tenant();
        Column theirs = other.entity().tenant();
        return Sql.of(table.name() + " " + other.of(table.name()) + " on " + condition
                + (own != null && theirs != null && theirs.table().equals(table.name())
                        ? " and " + other.read(theirs) + " = " + holder.read(own)
                        : ""));
    }

    /** In a single table, another subclass may use the same column for a reference of its own. */
    private String isOfItsTypes(Route route, Alias other) {
        Storage storage = other.entity().storage();
        return storage.discriminator() == null || storage.tables().size() > 1
                ? ""
                : channel.routes().stream()
                        .filter(route::isAlong)
                        .map(each -> statements.schema.of(each.from()).storage().discriminator())
                        .filter(Objects::nonNull)
                        .map(test -> test.replace(
                                Column.ALIAS, other.of(storage.root().name())))
                        .collect(Collectors.joining(" or ", " and (", ")"));
    }

    private static String refersTo(String links, MappedLink.Reference reference, Alias end) {
        return Alias.equal(Alias.qualify(links, reference.columns()), end.columns(keyOf(reference, end)));
    }

    private static Table keyOf(MappedLink.Reference reference, Alias end) {
        return Objects.requireNonNullElse(
                reference.naturalKey(), end.entity().storage().root());
    }
}

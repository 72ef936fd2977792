package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeyList;
import io.github.deepsync.internal.rows.Sweep;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/** The updates that find their rows by a foreign key. */
public final class Sweeps {
    private final Statements statements;

    public Sweeps(Statements statements) {
        this.statements = statements;
    }

    /** Whether the rows at the far end of a route can be found and written by their foreign key alone. */
    public boolean supports(Route route, List<Property> properties) {
        return route.endsAtKeyHolder()
                && statements.schema.of(route.to()).storage().tables().size() == 1
                && statements.schema.of(route.relationship()).toRight().naturalKey() == null
                && properties.stream()
                        .allMatch(property -> statements.comparesExactly(
                                statements.schema.of(property).requireColumn()));
    }

    /** How many rows a sweep would change, and then for how many each of its values is new. */
    public long[] count(Route route, Collection<Key> from, Sweep sweep) {
        List<Sql> columns = new ArrayList<>(List.of(Sql.of("count(*)")));
        differing(sweep, statements.alias(route.to()))
                .forEach(differs ->
                        columns.add(Sql.of("count(case when ").then(differs).then(" then 1 end)")));
        long[] counts = new long[columns.size()];
        for (Select rows : needing(route, from, sweep)) {
            statements.jdbc.query(
                    Sql.of("select ")
                            .then(Sql.join(", ", columns))
                            .then(" from " + rows.tables())
                            .then(rows.conditions()),
                    row -> {
                        for (int i = 0; i < counts.length; i++) {
                            counts[i] += row.number();
                        }
                    });
        }
        return counts;
    }

    public long run(Route route, Collection<Key> from, Sweep sweep, List<Write> writes) {
        return needing(route, from, sweep).stream()
                .mapToLong(rows -> statements.jdbc.update(update(rows, writes)))
                .sum();
    }

    /** The same, for a caller that must know the rows. Where an update cannot return them, they are locked and read first. */
    public List<Key> runSeen(Route route, Collection<Key> from, Sweep sweep, List<Write> writes) {
        Alias alias = statements.alias(route.to());
        List<Key> keys = new KeyList();
        Jdbc.RowHandler collect = row -> keys.add(row.key(alias.entity()));
        for (Select rows : needing(route, from, sweep)) {
            if (statements.dialect.updatesFromQueries()) {
                statements.jdbc.query(
                        update(rows, writes).then(" returning " + String.join(", ", alias.key())), collect);
            } else {
                statements.jdbc.query(
                        rows.select(alias.key()).then(statements.dialect.lockClause(true, alias.all())), collect);
                statements.jdbc.update(update(rows, writes));
            }
        }
        return KeyList.sorted(keys);
    }

    private Sql update(Select rows, List<Write> writes) {
        statements.requireSafeIsolation();
        return Sql.of("update " + rows.tables() + " set ")
                .then(Mutations.assignments(writes, write -> ((Write.Fixed) write).expression()))
                .then(rows.conditions());
    }

    /** The rows that a sweep changes, for each batch of sources. */
    private List<Select> needing(Route route, Collection<Key> from, Sweep sweep) {
        Alias alias = statements.alias(route.to());
        MappedEntity source = statements.schema.of(route.from());
        MappedLink link = statements.schema.of(route.relationship());
        List<String> foreignKey =
                Alias.qualify(alias.of(link.table()), link.toRight().columns());
        return statements.keys.batches(source, from).stream()
                .map(batch -> needing(
                        sweep,
                        alias,
                        statements.select().from(alias).where(statements.keys.in(foreignKey, source, batch))))
                .toList();
    }

    private Select needing(Sweep sweep, Alias alias, Select select) {
        if (sweep instanceof Sweep.Restore) {
            Column flag = Objects.requireNonNull(alias.entity().flag()).requireColumn();
            return select.where(Sql.of("not ").then(alias.live().inParentheses()))
                    .where(Sql.of(alias.read(flag) + " = ").then(Sql.value(flag, true)));
        }
        select.whereLive(alias);
        return sweep instanceof Sweep.Assign
                ? select.where(Sql.join(" or ", differing(sweep, alias)).inParentheses())
                : select;
    }

    /** For each value of a sweep, the condition that a row holds another. */
    private List<Sql> differing(Sweep sweep, Alias alias) {
        return sweep.values().stream()
                .map(value -> {
                    Column column = alias.entity().attribute(value.property()).requireColumn();
                    String held = alias.read(column);
                    return column.storesAsNull(value.value())
                            ? Sql.of(held + " is not null")
                            : Sql.of(held + " is null or " + statements.comparable(column, held) + " <> ")
                                    .then(new Sql(
                                            statements.comparable(column, "?"),
                                            Sql.value(column, value.value()).parameters()))
                                    .inParentheses();
                })
                .toList();
    }
}

package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Property;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.KeyList;
import io.github.deepsync.internal.rows.Sweep;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedLink;
import java.util.ArrayList;
import java.util.List;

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
                && canCompare(properties);
    }

    boolean canCompare(List<Property> properties) {
        return properties.stream()
                .allMatch(property -> statements.comparesExactly(
                        statements.schema.of(property).requireColumn()));
    }

    /** Whether a sweep can find so many rows, and takes fewer statements than their keys would. */
    public boolean beatsKeys(Sweep sweep, int rows) {
        return statementsFor(sweep.route().from(), sweep.sources().size())
                        < statementsFor(sweep.route().to(), rows)
                && supports(sweep.route(), sweep.properties());
    }

    /** How many rows a sweep would change, and then for how many each of its values is new. */
    public long[] count(Sweep sweep) {
        List<Sql> columns = new ArrayList<>(List.of(Sql.of("count(*)")));
        differing(sweep, aliasOf(sweep))
                .forEach(differs ->
                        columns.add(Sql.of("count(case when ").then(differs).then(" then 1 end)")));
        long[] counts = new long[columns.size()];
        for (List<Key> batch : batches(sweep)) {
            Select rows = under(sweep, batch).where(needing(sweep));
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

    public boolean exceeds(Sweep sweep, int rows) {
        long[] found = {0};
        for (List<Key> batch : batches(sweep)) {
            if (found[0] <= rows) {
                Sql first = under(sweep, batch)
                        .where(needing(sweep))
                        .select(List.of("1 as one"))
                        .then(" limit " + (rows + 1));
                statements.jdbc.query(
                        Sql.of("select count(*) from ")
                                .then(first.inParentheses())
                                .then(" found"),
                        row -> found[0] += row.number());
            }
        }
        return found[0] > rows;
    }

    public long run(Sweep sweep, List<Write> writes) {
        return batches(sweep).stream()
                .mapToLong(batch -> statements.jdbc.update(update(sweep, batch, writes)))
                .sum();
    }

    /** The same, for a caller that must know the rows. Where an update cannot return them, they are locked and read first. */
    public List<Key> runSeen(Sweep sweep, List<Write> writes) {
        Alias alias = aliasOf(sweep);
        String key = String.join(", ", alias.key());
        List<Key> keys = new KeyList();
        for (List<Key> batch : batches(sweep)) {
            if (statements.dialect.updatesFromQueries()) {
                statements.jdbc.query(
                        update(sweep, batch, writes).then(" returning " + key),
                        row -> keys.add(row.key(alias.entity())));
                continue;
            }
            // The others are locked too, or one might come to need the update in between.
            Select rows = under(sweep, batch);
            statements.jdbc.query(
                    Sql.of("select case when ")
                            .then(needing(sweep))
                            .then(" then 1 else 0 end, " + key + " from " + rows.tables())
                            .then(rows.conditions())
                            .then(statements.dialect.lockClause(true, alias.all())),
                    row -> {
                        if (row.number() == 1) {
                            keys.add(row.key(alias.entity()));
                        }
                    });
            statements.jdbc.update(update(sweep, batch, writes));
        }
        return KeyList.sorted(keys);
    }

    private Sql update(Sweep sweep, List<Key> sources, List<Write> writes) {
        Select rows = under(sweep, sources).where(needing(sweep));
        statements.requireSafeIsolation();
        return Sql.of("update " + rows.tables() + " set ")
                .then(Mutations.assignments(writes, write -> ((Write.Fixed) write).expression()))
                .then(rows.conditions());
    }

    /** The rows that hold the foreign key to one batch of sources. */
    private Select under(Sweep sweep, List<Key> sources) {
        Alias alias = aliasOf(sweep);
        MappedLink link = statements.schema.of(sweep.route().relationship());
        List<String> foreignKey =
                Alias.qualify(alias.of(link.table()), link.toRight().columns());
        return statements
                .select()
                .from(alias)
                .where(statements.keys.in(
                        foreignKey, statements.schema.of(sweep.route().from()), sources));
    }

    /** The condition that a sweep changes a row. */
    Sql needing(Sweep sweep) {
        Alias alias = aliasOf(sweep);
        if (sweep instanceof Sweep.Restore) {
            return alias.flagged();
        } else if (sweep instanceof Sweep.SoftDelete) {
            return alias.live();
        }
        Sql differs = Sql.join(" or ", differing(sweep, alias)).inParentheses();
        return alias.entity().marker() == null
                ? differs
                : alias.live().then(" and ").then(differs);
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

    private List<List<Key>> batches(Sweep sweep) {
        return statements.keys.batches(statements.schema.of(sweep.route().from()), sweep.sources());
    }

    private int statementsFor(EntityType type, int keys) {
        return (keys - 1) / statements.keys.batchSize(statements.schema.of(type)) + 1;
    }

    private Alias aliasOf(Sweep sweep) {
        return statements.alias(sweep.route().to());
    }
}

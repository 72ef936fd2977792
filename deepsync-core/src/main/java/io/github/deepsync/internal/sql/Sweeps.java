package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.EntityType;
import io.github.deepsync.internal.graph.Key;
import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.rows.Change;
import io.github.deepsync.internal.rows.KeyList;
import io.github.deepsync.internal.rows.Need;
import io.github.deepsync.internal.rows.RowSet.ReachedFrom;
import io.github.deepsync.internal.rows.RowValue;
import io.github.deepsync.internal.rows.Written;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedLink;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/** The updates that find their rows by a foreign key, and by what those hold. */
public record Sweeps(Statements statements) {

    /** Whether the rows at the far end of a route can be found and given a change by their foreign key alone. */
    public boolean supports(Route route, Change change) {
        return route.endsAtKeyHolder()
                && statements.schema.of(route.to()).storage().tables().size() == 1
                && statements.schema.of(route.relationship()).toRight().naturalKey() == null
                && canTellWhoNeeds(change);
    }

    boolean canTellWhoNeeds(Change change) {
        return (change instanceof Change.Assign
                        || change instanceof Change.SoftDelete
                        || change instanceof Change.Restore)
                && change.properties().stream()
                        .allMatch(property -> statements.comparesExactly(
                                statements.schema.of(property).requireColumn()));
    }

    /** Whether a sweep can find so many rows, and takes fewer statements than their keys would. */
    public boolean beatsKeys(ReachedFrom rows, Change change, int count) {
        return statementsFor(rows.route().from(), rows.sources().size()) < statementsFor(rows.type(), count)
                && supports(rows.route(), change);
    }

    long count(ReachedFrom rows, Change change, long limit) {
        long[] found = {0};
        for (List<Key> batch : batches(rows)) {
            if (found[0] < limit) {
                Sql first = under(rows, batch)
                        .where(needing(rows, change))
                        .select(List.of("1 as one"))
                        .then(" limit " + limit);
                statements.jdbc.query(
                        Sql.of("select count(*) from ")
                                .then(first.inParentheses())
                                .then(" found"),
                        row -> found[0] += row.number());
            }
        }
        return found[0];
    }

    /** Returns how many rows it changed. */
    public long update(ReachedFrom rows, Change change, List<Write> writes) {
        return batches(rows).stream()
                .mapToLong(batch -> statements.jdbc.update(statement(rows, change, batch, writes)))
                .sum();
    }

    /** Writes rows that nobody has read, and finds out what is needed of them. Keys can be had for a change with one effect only. */
    public Written write(ReachedFrom rows, Change change, List<Write> writes, Set<Need> needs) {
        List<Change.Effect> effects = change.effects();
        if (needs.contains(Need.KEYS)) {
            List<Key> keys = updateAndList(rows, change, writes);
            return Written.of(effects, keys.size(), keys);
        } else if (effects.size() == 1) {
            return Written.of(effects, update(rows, change, writes), List.of());
        }
        List<Written.Part> parts = countEach(rows, change);
        return new Written(update(rows, change, writes), List.of(), parts);
    }

    /** For how many rows each of several values is new. */
    private List<Written.Part> countEach(ReachedFrom rows, Change change) {
        List<Sql> columns = differing(change, aliasOf(rows)).stream()
                .map(differs -> Sql.of("count(case when ").then(differs).then(" then 1 end)"))
                .toList();
        long[] counts = new long[columns.size()];
        for (List<Key> batch : batches(rows)) {
            Select found = under(rows, batch).where(needing(rows, change));
            statements.jdbc.query(
                    Sql.of("select ")
                            .then(Sql.join(", ", columns))
                            .then(" from " + found.tables())
                            .then(found.conditions()),
                    row -> {
                        for (int i = 0; i < counts.length; i++) {
                            counts[i] += row.number();
                        }
                    });
        }
        return IntStream.range(0, counts.length)
                .mapToObj(i -> new Written.Part(change.effects().get(i), counts[i], List.of()))
                .toList();
    }

    /** Where an update cannot return its rows, they are locked and read first. */
    private List<Key> updateAndList(ReachedFrom rows, Change change, List<Write> writes) {
        Alias alias = aliasOf(rows);
        String key = String.join(", ", alias.key());
        List<Key> keys = new KeyList();
        for (List<Key> batch : batches(rows)) {
            Sql update = statement(rows, change, batch, writes);
            if (statements.dialect.updatesFromQueries()) {
                statements.jdbc.query(update.then(" returning " + key), row -> keys.add(row.key(alias.entity())));
                continue;
            }
            // The others are locked too, or one might come to need the update in between.
            Select found = under(rows, batch);
            statements.jdbc.query(
                    Sql.of("select case when ")
                            .then(needing(rows, change))
                            .then(" then 1 else 0 end, " + key + " from " + found.tables())
                            .then(found.conditions())
                            .then(statements.dialect.lockClause(true, alias.all())),
                    row -> {
                        if (row.number() == 1) {
                            keys.add(row.key(alias.entity()));
                        }
                    });
            statements.jdbc.update(update);
        }
        return KeyList.sorted(keys);
    }

    private Sql statement(ReachedFrom rows, Change change, List<Key> sources, List<Write> writes) {
        Select found = under(rows, sources).where(needing(rows, change));
        statements.requireSafeIsolation();
        return Sql.of("update " + found.tables() + " set ")
                .then(Mutations.assignments(writes, write -> ((Write.Fixed) write).expression()))
                .then(found.conditions());
    }

    /** The rows that hold the foreign key to one batch of sources. */
    private Select under(ReachedFrom rows, List<Key> sources) {
        Alias alias = aliasOf(rows);
        MappedLink link = statements.schema.of(rows.route().relationship());
        List<String> foreignKey =
                Alias.qualify(alias.of(link.table()), link.toRight().columns());
        return statements
                .select()
                .from(alias)
                .where(statements.keys.in(
                        foreignKey, statements.schema.of(rows.route().from()), sources));
    }

    /** {@link Change#isNeededBy} as SQL. */
    Sql needing(ReachedFrom rows, Change change) {
        Alias alias = aliasOf(rows);
        if (change instanceof Change.Restore) {
            return alias.flagged();
        } else if (change instanceof Change.SoftDelete) {
            return alias.live();
        }
        Sql differs = Sql.join(" or ", differing(change, alias)).inParentheses();
        return alias.entity().marker() == null
                ? differs
                : alias.live().then(" and ").then(differs);
    }

    /** For each value of a change, the condition that a row holds another. */
    private List<Sql> differing(Change change, Alias alias) {
        return change.effects().stream()
                .map(effect -> {
                    Column column = alias.entity()
                            .attribute(Objects.requireNonNull(effect.property()))
                            .requireColumn();
                    Object value = ((RowValue.Same) effect.value()).value();
                    String held = alias.read(column);
                    return column.storesAsNull(value)
                            ? Sql.of(held + " is not null")
                            : Sql.of(held + " is null or " + statements.comparable(column, held) + " <> ")
                                    .then(new Sql(
                                            statements.comparable(column, "?"),
                                            Sql.value(column, value).parameters()))
                                    .inParentheses();
                })
                .toList();
    }

    private List<List<Key>> batches(ReachedFrom rows) {
        return statements.keys.batches(statements.schema.of(rows.route().from()), rows.sources());
    }

    private int statementsFor(EntityType type, int keys) {
        return (keys - 1) / statements.keys.batchSize(statements.schema.of(type)) + 1;
    }

    private Alias aliasOf(ReachedFrom rows) {
        return statements.alias(rows.type());
    }
}

package io.github.deepsync.internal.sql.reads;

import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.MappedEntity;
import io.github.deepsync.internal.schema.MappedLink;
import io.github.deepsync.internal.sql.Alias;
import io.github.deepsync.internal.sql.Select;
import io.github.deepsync.internal.sql.Sql;
import io.github.deepsync.internal.sql.SqlContext;
import io.github.deepsync.internal.store.Change;
import io.github.deepsync.internal.store.RowSet.ReachedFrom;
import io.github.deepsync.internal.store.RowValue;
import io.github.deepsync.internal.store.WriteResult;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rows that hold a foreign key to some sources and need a change, as SQL finds them. */
public record SweptRows(SqlContext statements, ReachedFrom rows, Change change) {
    /** Whether SQL can tell which rows need a change, just as {@link Change#isNeededBy} does. */
    public static boolean canFind(Change change, SqlContext statements) {
        return switch (change.kind()) {
            case SOFT_DELETE, RESTORE -> true;
            case ASSIGN ->
                change.properties().stream()
                        .allMatch(property -> statements.comparesExactly(statements.schema.columnOf(property)));
            case COMPUTE, FLAG, TOUCH, CLEAR_KEY, DESTROY -> false;
        };
    }

    public Alias alias() {
        return statements.alias(rows.type());
    }

    /** For each batch of sources, all the rows that hold a key to one of them. */
    public Stream<Select> batches() {
        MappedLink link = statements.schema.of(rows.route().relationship());
        MappedEntity source = statements.schema.of(rows.route().from());
        List<String> foreignKey =
                Alias.qualify(alias().of(link.table()), link.toRight().columns());
        return statements.keys.batches(source, rows.sources()).stream()
                .map(batch -> statements.select().from(alias()).where(statements.keys.in(foreignKey, source, batch)));
    }

    /** The condition that a row needs the change. Any live row may need a computed value. */
    public Sql needing() {
        if (change instanceof Change.Restore) {
            return alias().flagged();
        } else if (change instanceof Change.SoftDelete) {
            return alias().live();
        } else if (change instanceof Change.Compute) {
            return alias().entity().marker() == null ? Sql.of("1 = 1") : alias().live();
        }
        Sql differs = Sql.join(" or ", differing()).inParentheses();
        return alias().entity().marker() == null
                ? differs
                : alias().live().then(" and ").then(differs);
    }

    /** It looks at no more rows of a batch than a limit, and at no batch after that is reached. */
    public long count(long limit) {
        long[] found = {0};
        batches().takeWhile(batch -> found[0] < limit).forEach(batch -> {
            Sql first = batch.where(needing()).select(List.of("1 as one")).then(" limit " + limit);
            statements.jdbc.query(
                    Sql.of("select count(*) from ").then(first.inParentheses()).then(" found"),
                    row -> found[0] += row.number());
        });
        return found[0];
    }

    /** For how many rows each of several values is new. */
    public List<WriteResult.Part> countEach() {
        List<Sql> columns = differing().stream()
                .map(differs -> Sql.of("count(case when ").then(differs).then(" then 1 end)"))
                .toList();
        long[] counts = new long[columns.size()];
        batches()
                .forEach(batch -> statements.jdbc.query(
                        batch.where(needing()).select(List.of(), Sql.join(", ", columns)), row -> {
                            for (int i = 0; i < counts.length; i++) {
                                counts[i] += row.number();
                            }
                        }));
        return IntStream.range(0, counts.length)
                .mapToObj(i -> new WriteResult.Part(change.effects().get(i), counts[i], List.of()))
                .toList();
    }

    /** For each value of the change, the condition that a row holds another. */
    private List<Sql> differing() {
        return change.effects().stream()
                .map(effect -> {
                    Column column = alias().entity()
                            .attribute(Objects.requireNonNull(effect.property()))
                            .requireColumn();
                    Object value = ((RowValue.Same) effect.value()).value();
                    String held = alias().read(column);
                    Sql given = new Sql(
                            statements.comparable(column, "?"),
                            Sql.value(column, value).parameters());
                    return column.storesAsNull(value)
                            ? Sql.of(held + " is not null")
                            : Sql.of(held + " is null or " + statements.comparable(column, held) + " <> ")
                                    .then(given)
                                    .inParentheses();
                })
                .toList();
    }
}

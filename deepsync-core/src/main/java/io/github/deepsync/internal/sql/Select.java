package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.graph.Route;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Schema;
import io.github.deepsync.internal.schema.Storage;
import io.github.deepsync.internal.schema.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The tables and conditions of one query. An inner join is just a further table and a further condition. */
public final class Select {

    private final @Nullable Object tenant;
    private final List<String> tables = new ArrayList<>();
    private final List<Sql> conditions = new ArrayList<>();
    private Sql outerJoins = Sql.of("");
    private String modifier = "";

    private Sql preamble = Sql.of("");

    /**
     * Starts an empty query.
     *
     * @param tenant the session's tenant, or null if it sees all
     */
    Select(@Nullable Object tenant) {
        this.tenant = tenant;
    }

    /** Adds the rows of exactly one type, live or not, within the tenant. */
    Select from(Alias alias, Function<Table, String> hints) {
        Storage storage = alias.entity().storage();
        for (Table table : storage.tables()) {
            tables.add(table.name() + " " + alias.of(table.name()) + hints.apply(table));
            if (!table.equals(storage.root())) {
                where(Alias.equal(alias.columns(table), alias.key()));
            }
        }
        for (Table subclass : storage.subclassTables()) {
            where("not exists (select 1 from " + subclass.name() + " sub where "
                    + Alias.equal(Alias.qualify("sub", subclass.keyColumns()), alias.key()) + ")");
        }
        if (storage.discriminator() != null) {
            where(storage.discriminator()
                    .replace(Column.ALIAS, alias.of(storage.root().name())));
        }
        Column column = alias.entity().tenant();
        if (column != null && tenant != null) {
            where(Sql.of(alias.read(column) + " = ").then(Sql.value(column, tenant)));
        }
        return this;
    }

    public Select from(Alias alias) {
        return from(alias, table -> "");
    }

    public Select from(String table) {
        tables.add(table);
        return this;
    }

    public Select where(String condition) {
        return where(Sql.of(condition));
    }

    public Select where(Sql condition) {
        conditions.add(condition);
        return this;
    }

    /** Leaves out the soft-deleted rows of a type, if it has any. */
    public Select whereLive(Alias alias) {
        return alias.entity().marker() == null ? this : where(alias.live());
    }

    /** Leaves out the soft-deleted rows at the start of a route whose natural key has passed to a successor. */
    public Select whereOwnsKey(Alias start, Route route, Schema schema) {
        Table natural = Objects.requireNonNull(schema.of(route.relationship()).toStartOf(route))
                .naturalKey();
        return natural == null || start.entity().marker() == null
                ? this
                : where(start.ownsKey(natural, schema.naturalKeysAtStartOf(route)));
    }

    /** Puts a {@code with} clause before the query. */
    public Select after(Sql withClause) {
        preamble = withClause;
        return this;
    }

    /** Puts words before the columns. */
    public Select modified(String words) {
        modifier = words;
        return this;
    }

    public void leftJoin(Sql tableAndCondition) {
        outerJoins = outerJoins.then(" left join ").then(tableAndCondition);
    }

    public Sql select(List<String> columns) {
        return query("select ", columns, null);
    }

    public Sql select(List<String> columns, Sql last) {
        return query("select ", columns, last);
    }

    public Sql selectDistinct(List<String> columns) {
        return query("select distinct ", columns, null);
    }

    public Sql selectDistinct(List<String> columns, Sql last) {
        return query("select distinct ", columns, last);
    }

    private Sql query(String verb, List<String> columns, @Nullable Sql last) {
        Sql head = preamble.then(verb + modifier + String.join(", ", columns));
        return (last == null ? head : head.then(columns.isEmpty() ? "" : ", ").then(last))
                .then(" from " + tables())
                .then(outerJoins)
                .then(conditions());
    }

    public String tables() {
        return String.join(" cross join ", tables);
    }

    /** The where clause, if there is any. */
    public Sql conditions() {
        return conditions.isEmpty() ? Sql.of("") : Sql.of(" where ").then(Sql.join(" and ", conditions));
    }

    @SafeVarargs
    public static List<String> columns(List<String>... groups) {
        List<String> columns = new ArrayList<>();
        for (List<String> group : groups) {
            columns.addAll(group);
        }
        return columns;
    }
}

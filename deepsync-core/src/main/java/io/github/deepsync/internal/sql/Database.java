package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.dialect.Index;
import io.github.deepsync.internal.sql.dialect.KeyLookup;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import io.github.deepsync.internal.sql.dialect.ServerTraits;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.sql.dialect.Surroundings;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The database as one transaction finds it. The transaction asks once where it is, when that first matters, and the
 * {@link Catalog} has what earlier transactions found out there.
 */
public final class Database {

    private static final Pattern TABLE_OF_QUERY = Pattern.compile("(?is)\\bfrom\\s+(.+?)\\s+deepsync_never_run\\b");

    private static final int MOST_ANSWERS = 100;

    final HibernateJdbc jdbc;
    final TransactionFacts transaction;
    private final Catalog catalog;

    Database(Catalog catalog, HibernateJdbc jdbc, TransactionFacts transaction) {
        this.catalog = catalog;
        this.jdbc = jdbc;
        this.transaction = transaction;
    }

    public SqlDialect dialect() {
        return endpoint().dialect();
    }

    /** Whether {@link #surroundings} needs no statement any more. */
    public boolean knowsSurroundings() {
        return transaction.surroundings != null;
    }

    /**
     * What to add to a query, if the transaction has not asked yet.
     *
     * @param mostRows how many rows the query can give. Each of them repeats the answer.
     */
    public SurroundingsQuestion questionFor(int mostRows) {
        return new SurroundingsQuestion(
                transaction,
                knowsSurroundings() || mostRows > MOST_ANSWERS
                        ? null
                        : dialect().surroundingsColumn());
    }

    public Surroundings surroundings() {
        if (transaction.surroundings == null) {
            String column = dialect().surroundingsColumn();
            transaction.surroundings = column == null
                    ? jdbc.askDriver(connection -> new Surroundings(
                            connection.getTransactionIsolation(), false, String.valueOf(connection.getSchema())))
                    : jdbc.ask("select " + column, row -> {
                        row.next();
                        return Surroundings.parse(row.getString(1));
                    });
        }
        return transaction.surroundings;
    }

    public ServerTraits server() {
        return dialect().hasTraits()
                ? catalog.fact(List.of(endpoint().url(), surroundings().place()), () -> dialect()
                        .traits(jdbc))
                : ServerTraits.PLAIN;
    }

    public RealColumn column(Column column) {
        return fact(column.table(), List.of("column", column.name()), () -> dialect()
                .describe(jdbc, column.table(), column.name()));
    }

    /** A guess until the transaction {@linkplain #knowsSurroundings knows} where it is. What rests on it must be checked again then. */
    public RealColumn likelyColumn(Column column) {
        return likely(column.table(), List.of("column", column.name()), () -> column(column));
    }

    public KeyLookup keyLookup(Table table) {
        return dialect().keyLookup(table.keyColumns(), () -> indexes(table.name()));
    }

    /** Whether a write to a table may leave out, with no error, a row that can be read. */
    public boolean maySkipRows(String table) {
        return dialect().canSkipRows()
                && (surroundings().hasPolicies()
                        || fact(table, "skips", () -> dialect().maySkipRows(jdbc, table)));
    }

    /** Whether the rows that hold some values in these columns can be found without a scan. A wrong guess costs only time. */
    boolean isIndexed(String table, List<String> columns) {
        return likely(table, "indexes", () -> indexes(table)).stream()
                .anyMatch(index -> index.ordered() && index.leadingAmong(columns) > 0);
    }

    boolean isUnique(String table, List<String> columns) {
        return indexes(table).stream().anyMatch(index -> index.makesUnique(columns));
    }

    private List<Index> indexes(String table) {
        return fact(table, "indexes", () -> dialect().indexes(jdbc, table));
    }

    private <T> T fact(String table, Object subject, Supplier<T> question) {
        String place = surroundings().place();
        endpoint().lastPlace().set(place);
        return catalog.fact(List.of(endpoint().url(), place, realName(table), subject), question);
    }

    /** Spares a transaction the question where it is, by taking it to be where the last one was. */
    private <T> T likely(String table, Object subject, Supplier<T> certain) {
        T guess = knowsSurroundings()
                ? null
                : catalog.known(List.of(endpoint().url(), endpoint().lastPlace().get(), realName(table), subject));
        return guess != null ? guess : certain.get();
    }

    /**
     * A {@code StatementInspector} may send each tenant to other tables. It is asked in each transaction if the name has a schema
     * for it to replace, or if it has changed the name before.
     */
    private String realName(String table) {
        Object tenant = Objects.requireNonNullElse(jdbc.session().getTenantIdentifierValue(), "");
        boolean varies = table.contains(".")
                || catalog.fact(List.of("renamed", tenant, table), () -> !inspected(table)
                        .equals(table));
        return varies ? transaction.tableNames.computeIfAbsent(table, this::inspected) : table;
    }

    private String inspected(String table) {
        String query = "select 1 from " + table + " deepsync_never_run where 1 = 0";
        String inspected = Objects.requireNonNullElse(
                jdbc.session().getJdbcSessionContext().getStatementInspector().inspect(query), query);
        Matcher name = TABLE_OF_QUERY.matcher(inspected);
        return name.find() ? name.group(1) : inspected;
    }

    private Endpoint endpoint() {
        if (transaction.endpoint == null) {
            String url = jdbc.askDriver(
                    connection -> String.valueOf(connection.getMetaData().getURL()));
            transaction.endpoint = catalog.fact(
                    List.of(url),
                    () -> new Endpoint(
                            url,
                            jdbc.askDriver(
                                    connection -> catalog.declaredDialect().behind(connection.getMetaData(), jdbc)),
                            new AtomicReference<>("")));
        }
        return transaction.endpoint;
    }

    /** What a connection was opened to. */
    record Endpoint(String url, SqlDialect dialect, AtomicReference<String> lastPlace) {}
}

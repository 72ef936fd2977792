package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Table;
import io.github.deepsync.internal.sql.dialect.Index;
import io.github.deepsync.internal.sql.dialect.KeyLookup;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import io.github.deepsync.internal.sql.dialect.ServerTraits;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.sql.dialect.Surroundings;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.hibernate.JDBCException;
import org.jspecify.annotations.Nullable;

/**
 * The database as one transaction finds it. The transaction asks once where it is, when that first matters, and the
 * {@link Catalog} has what earlier transactions found out there.
 */
public final class Database {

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
     * What to add to a query, if the transaction has not asked yet or has only guessed.
     *
     * @param mostRows how many rows the query can give. Each of them repeats the answer.
     */
    public SurroundingsQuestion questionFor(int mostRows) {
        return new SurroundingsQuestion(transaction, dialect(), !knowsSurroundings() && mostRows <= MOST_ANSWERS);
    }

    /**
     * Runs a query whose text depends on the surroundings, without asking for them first. It takes them to be those of the last
     * transactions. Its {@link SurroundingsQuestion} has it find nothing if they are not, and then it runs again.
     */
    public <T> List<T> guessing(Supplier<List<T>> query) {
        Surroundings guess = knowsSurroundings() || !dialect().variesByPlace()
                ? null
                : endpoint().recent().steady();
        if (guess == null) {
            return query.get();
        }
        transaction.surroundings = guess;
        transaction.guessed = true;
        try {
            List<T> rows = query.get();
            if (!transaction.guessed) {
                return rows;
            }
        } catch (JDBCException failure) {
            if (!transaction.guessed || !dialect().isForAnotherPlace(failure.getSQLException())) {
                throw failure;
            }
        } finally {
            transaction.surroundings = transaction.guessed ? null : guess;
            transaction.guessed = false;
        }
        return query.get();
    }

    public Surroundings surroundings() {
        if (transaction.surroundings == null) {
            transaction.surroundings = askForSurroundings();
        }
        return transaction.surroundings;
    }

    /** Finds or builds a query for one key. Its text may depend on all that this class knows, so that is part of its shape. */
    Sql text(List<@Nullable Object> shape, Key key, Supplier<Sql> build) {
        List<@Nullable Object> before = withCircumstances(shape);
        Sql query = catalog.texts.find(before, key);
        if (query == null) {
            query = build.get();
            // Building it may have had the transaction ask where it is.
            if (!transaction.hasOwnFacts && before.equals(withCircumstances(shape))) {
                catalog.texts.keep(before, query);
            }
        }
        return query;
    }

    private List<@Nullable Object> withCircumstances(List<@Nullable Object> shape) {
        return Arrays.asList(
                shape,
                endpoint().url(),
                transaction.surroundings,
                transaction.guessed,
                jdbc.session().getTenantIdentifierValue());
    }

    public ServerTraits server() {
        if (!dialect().variesByPlace()) {
            return ServerTraits.PLAIN;
        }
        return factOfPlace(List.of(endpoint().url(), surroundings().place()), () -> dialect()
                .traits(jdbc));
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
        return dialect().variesByPlace()
                ? fact(table.name(), table.keyColumns(), () -> dialect()
                        .keyLookup(table.keyColumns(), () -> indexes(table.name())))
                : KeyLookup.PLAIN;
    }

    /** Whether a write to a table may leave out, with no error, a row that can be read. */
    public boolean maySkipRows(String table) {
        return dialect().canSkipRows()
                && (surroundings().hasPolicies()
                        || fact(table, "skips", () -> dialect().maySkipRows(jdbc, table)));
    }

    public boolean maySkipInserts(String table) {
        return dialect().canSkipRows()
                && fact(table, "skips inserts", () -> dialect().maySkipInserts(jdbc, table));
    }

    /** Whether the rows that hold some values in these columns can be found without a scan. A wrong guess costs only time. */
    public boolean isIndexed(String table, List<String> columns) {
        return likely(table, "indexes", () -> indexes(table)).stream()
                .anyMatch(index -> index.ordered() && index.leadingAmong(columns) > 0);
    }

    boolean isUnique(String table, List<String> columns) {
        return indexes(table).stream().anyMatch(index -> index.makesUnique(columns));
    }

    private List<Index> indexes(String table) {
        return fact(table, "indexes", () -> dialect().indexes(jdbc, table));
    }

    private Surroundings askForSurroundings() {
        String column = dialect().surroundingsColumn();
        Surroundings found = column == null
                ? jdbc.askDriver(connection -> new Surroundings(
                        connection.getTransactionIsolation(), false, String.valueOf(connection.getSchema()), ""))
                : jdbc.ask("select " + column, row -> {
                    row.next();
                    return Surroundings.parse(row.getString(1));
                });
        endpoint().recent().met(found);
        return found;
    }

    private <T> T fact(String table, Object subject, Supplier<T> question) {
        String place = surroundings().place();
        endpoint().recent().place = place;
        return factOfPlace(List.of(endpoint().url(), place, realName(table), subject), question);
    }

    /** An answer must not be kept under a place that is only guessed. */
    private <T> T factOfPlace(List<Object> subject, Supplier<T> question) {
        if (transaction.guessed && catalog.known(subject) == null) {
            transaction.guessed = !askForSurroundings().equals(transaction.surroundings);
            if (transaction.guessed) {
                transaction.hasOwnFacts = true;
                return question.get();
            }
        }
        return catalog.fact(subject, question);
    }

    /** Spares a transaction the question where it is, by taking it to be where the last one was. */
    private <T> T likely(String table, Object subject, Supplier<T> certain) {
        T guess = knowsSurroundings()
                ? null
                : catalog.known(List.of(endpoint().url(), endpoint().recent().place, realName(table), subject));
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
        transaction.hasOwnFacts |= varies;
        return varies ? transaction.tableNames.computeIfAbsent(table, this::inspected) : table;
    }

    private String inspected(String table) {
        return InspectedNames.of(table, jdbc.session().getJdbcSessionContext().getStatementInspector());
    }

    private Endpoint endpoint() {
        if (transaction.endpoint == null) {
            String url = jdbc.askDriver(catalog.urls::of);
            transaction.endpoint = catalog.fact(
                    List.of(url),
                    () -> new Endpoint(
                            url,
                            jdbc.askDriver(
                                    connection -> catalog.declaredDialect().behind(connection.getMetaData(), jdbc)),
                            new RecentSurroundings()));
        }
        return transaction.endpoint;
    }

    /** What a connection was opened to. */
    record Endpoint(String url, SqlDialect dialect, RecentSurroundings recent) {}
}

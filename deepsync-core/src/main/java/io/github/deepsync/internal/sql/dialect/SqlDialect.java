package io.github.deepsync.internal.sql.dialect;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.internal.schema.Column;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.type.SqlTypes;
import org.jspecify.annotations.Nullable;

/** How one database locks, reads and spells things. A new database is a new subclass, and a line in {@link #of}. */
public abstract class SqlDialect {

    /** What it takes, above READ COMMITTED, for a transaction not to judge on rows that others have since changed. */
    public enum SnapshotGuard {
        /** Locked rows are also written, so that a transaction with an older snapshot fails to lock them. */
        REWRITE,
        /** Reads take shared locks, which makes them see the newest rows. */
        LOCKING_READS,
        /** Nothing would do, so those levels are refused. */
        NONE
    }

    SqlDialect() {}

    /** Empty for a database whose locking DeepSync does not know. */
    public static Optional<SqlDialect> of(Dialect dialect) {
        if (dialect instanceof PostgreSQLDialect) {
            return Optional.of(new PostgresSql());
        } else if (dialect instanceof MySQLDialect
                && !dialect.getClass().getSimpleName().startsWith("TiDB")) {
            return Optional.of(new MySql());
        }
        return dialect instanceof H2Dialect ? Optional.of(new H2Sql()) : Optional.empty();
    }

    /** What reads the definitions of tables for one schema check, and spells its advice. */
    public abstract RealSchema schema(Inquiry inquiry);

    /** Whether a statement has failed because it names a column that its table does not have. */
    public static boolean isMissingColumn(SQLException failure) {
        return Set.of("42703", "42S22").contains(String.valueOf(failure.getSQLState()));
    }

    /** The clause that locks the rows which a query finds in some of its tables. */
    public abstract String lockClause(boolean exclusive, String aliases);

    /** This dialect, or a better one for what is really behind a connection. Tests often run on H2 under another's dialect. */
    public final SqlDialect behind(DatabaseMetaData driver, Inquiry inquiry) throws SQLException {
        return driver.getDatabaseProductName().equals("H2") ? new H2Sql() : fittedTo(inquiry);
    }

    SqlDialect fittedTo(Inquiry inquiry) {
        return this;
    }

    /**
     * An expression for the {@link Surroundings}: the isolation level, 1 or 0, and the place, with bars between them. Null if the
     * driver is asked instead.
     */
    public @Nullable String surroundingsColumn() {
        return null;
    }

    /**
     * How to find rows by some key columns.
     *
     * @param indexes those of their table
     */
    public KeyLookup keyLookup(List<String> key, Supplier<List<Index>> indexes) {
        return KeyLookup.PLAIN;
    }

    /** The start of a statement that deletes from a table, up to its conditions. */
    public String deleteFrom(String table, KeyLookup lookup) {
        return "delete from " + table;
    }

    /** A locking query that ends all its waits before it gives a row, since a driver's timeout covers only the first fetch. */
    public String lockingAtOnce(String query) {
        return query;
    }

    /** The exclusive lock on some tables of a query that joins others, which it only reads. */
    public String lockClauseBeside(String aliases, String joined) {
        return lockClause(true, aliases);
    }

    /** The weakest lock that keeps rows from being destroyed. */
    public String keepClause(String aliases) {
        return lockClause(false, aliases);
    }

    /** Whether its statements must be written for the server and schema at hand: for their {@link #traits}, and their indexes. */
    public boolean variesByPlace() {
        return false;
    }

    public ServerTraits traits(Inquiry inquiry) {
        return ServerTraits.PLAIN;
    }

    /**
     * What goes before DeepSync's statements.
     *
     * @param secondsLeft until the transaction times out; not positive if it never does
     */
    public String statementPrefix(ServerTraits server, int secondsLeft) {
        return "";
    }

    /** Whether a failure says that a table may not, or cannot, be read, locked or written like this. */
    public abstract boolean isRefusal(SQLException failure);

    /** Whether a statement has failed because it names an index or a setting that only another server or schema has. */
    public boolean isForAnotherPlace(SQLException failure) {
        return false;
    }

    /** Whether something on a table, such as a trigger, may have a write leave rows out without an error. */
    public boolean maySkipRows(Inquiry inquiry, String table) {
        return false;
    }

    /** Whether something on a table may have an insert leave its row out without an error. */
    public boolean maySkipInserts(Inquiry inquiry, String table) {
        return false;
    }

    /** Whether a write can leave rows out of any table. */
    public boolean canSkipRows() {
        return false;
    }

    /** Whether a failure is a conflict that Hibernate and Spring do not know can be retried. */
    public boolean isConflict(SQLException failure) {
        return false;
    }

    public RealColumn describe(Inquiry inquiry, String table, String column) {
        String noRows = "select t." + column + " as k from " + table + " t where 1 = 0";
        RealColumn found = inquiry.ask(noRows, none -> {
            ResultSetMetaData type = none.getMetaData();
            return new RealColumn(
                    type.getColumnType(1),
                    type.getColumnTypeName(1).toLowerCase(Locale.ROOT),
                    type.getPrecision(1),
                    type.getScale(1),
                    false);
        });
        boolean text = found.isVarchar() || found.isChar() || found.typeName().matches(".*(citext|ignorecase).*");
        return new RealColumn(
                found.jdbcType(),
                found.typeName(),
                found.precision(),
                scaleOf(found),
                text && isLoose(inquiry, noRows));
    }

    /** The query tells which table the name leads to, so that the driver can be asked about that one. */
    public List<Index> indexes(Inquiry inquiry, String table) {
        return inquiry.ask("select * from " + table + " t where 1 = 0", none -> {
            ResultSetMetaData source = none.getMetaData();
            DatabaseMetaData driver = none.getStatement().getConnection().getMetaData();
            List<Index> parts = new ArrayList<>();
            try (ResultSet part =
                    driver.getIndexInfo(null, source.getSchemaName(1), source.getTableName(1), false, true)) {
                while (part.next()) {
                    parts.add(new Index(
                            part.getString("INDEX_NAME"),
                            !part.getBoolean("NON_UNIQUE"),
                            true,
                            List.of(part.getString("COLUMN_NAME"))));
                }
            }
            return Index.ofParts(parts);
        });
    }

    /** A literal takes on the type and the collation of a column that it is united with. */
    boolean isLoose(Inquiry inquiry, String noRows) {
        return inquiry.ask("select 1 from (" + noRows + " union all select 'a') x where x.k = 'A'", ResultSet::next);
    }

    /** The true scale of a column, given what the driver says of it. */
    int scaleOf(RealColumn reported) {
        return reported.scale();
    }

    /** A text as a {@code char} column gives it back. */
    public String asChar(String text, int length) {
        return text.length() < length ? text + " ".repeat(length - text.length()) : text;
    }

    /** The SQL that reads a single-precision number with all its digits. */
    public String readFloat(String column) {
        return column;
    }

    /** Whether a query with joins or subqueries can lock the rows of one table alone, and just those that it returns. */
    public boolean locksThroughJoins() {
        return false;
    }

    /** Whether a query can lock the rows that a recursion finds, and no others, in an order of its choice. */
    public boolean locksAlongRecursion() {
        return false;
    }

    /** What precedes the columns of a query that must join its tables in the order in which it names them. */
    public String joinsAsWritten() {
        return "";
    }

    /** Whether writing a foreign key locks the row it refers to against updates. */
    public boolean locksReferencedRows() {
        return false;
    }

    public abstract SnapshotGuard snapshotGuard();

    /** A condition that holds at READ COMMITTED alone, where the first lock of a transaction does not know the level yet. */
    public @Nullable String readCommittedTest() {
        return null;
    }

    /** Fails at a JDBC isolation level at which concurrent cascades could go wrong. */
    public void requireSafe(int isolation) {
        if (isolation < Connection.TRANSACTION_READ_COMMITTED) {
            throw new DeepSyncException("DeepSync does not run at READ UNCOMMITTED, where it would count votes that"
                    + " are later rolled back. Use READ COMMITTED or above.");
        }
    }

    /** The condition that two values differ, where null is a value like any other. */
    public String differ(String a, String b) {
        return a + " is distinct from " + b;
    }

    /** A text in a form that compares letter by letter, whatever its type and collation. */
    public abstract String exactText(String text);

    /** Whether two values are equal in SQL just when they are in Java, texts in the form above. */
    public boolean comparesExactly(Column column, Supplier<RealColumn> real) {
        Class<?> type = column.javaType();
        if (type == Boolean.class) {
            return true;
        } else if (type.isEnum()) {
            return column.sqlType() == SqlTypes.VARCHAR
                    || column.sqlType() >= SqlTypes.ENUM
                    || real.get().isChar()
                    || real.get().wholeBits() > 0;
        } else if (column.isConverted() || type == Float.class || type == Double.class) {
            return false;
        } else if (type == String.class) {
            return real.get().isVarchar() && column.sqlType() == SqlTypes.VARCHAR;
        } else if (Number.class.isAssignableFrom(type)) {
            return real.get().wholeBits() > 0 || real.get().isDecimal();
        }
        return Set.of(SqlTypes.UUID, SqlTypes.DATE, SqlTypes.TIMESTAMP, SqlTypes.TIMESTAMP_UTC)
                .contains(column.sqlType());
    }

    /** Whether the sum of an expression over some rows is exactly the sum of the values that a query shows for each. */
    public boolean addsTermsAsShown(String expression) {
        return true;
    }

    /** A floating-point term of a sum, in a form whose total does not depend on the order of the terms. */
    public String floatTerm(String term) {
        return term;
    }

    /** The name of the array type in which a column's values can be one parameter, or null if they cannot. */
    public @Nullable String arrayType(Column column, Supplier<RealColumn> real) {
        return null;
    }

    /** Has this run of a statement planned for its actual parameters, where the database would otherwise keep a plan. */
    public void planAnew(PreparedStatement statement) throws SQLException {}

    /** What precedes the columns of a query that sums up a large part of a table in groups. */
    public String largeGrouping() {
        return "";
    }

    public boolean takesTupleLists() {
        return true;
    }

    /** Whether an {@code UPDATE} can have a subquery on the table that it writes. */
    public boolean readsWrittenTable() {
        return true;
    }

    /** Whether an {@code UPDATE} can take its values from a query, and return the rows that it wrote. */
    public boolean updatesFromQueries() {
        return false;
    }

    /** A condition for the rows whose columns hold some values, of which a query wants the first few. */
    public String byIndex(List<String> columns, List<String> values) {
        return IntStream.range(0, columns.size())
                .mapToObj(i -> columns.get(i) + " = " + values.get(i))
                .collect(Collectors.joining(" and "));
    }
}

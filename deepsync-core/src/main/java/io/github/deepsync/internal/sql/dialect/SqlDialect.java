package io.github.deepsync.internal.sql.dialect;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.internal.schema.Column;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Optional;
import java.util.Set;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.MariaDBDialect;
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

    private static final Set<Integer> EXACT_TYPES = Set.of(
            SqlTypes.BOOLEAN,
            SqlTypes.BIT,
            SqlTypes.TINYINT,
            SqlTypes.SMALLINT,
            SqlTypes.INTEGER,
            SqlTypes.BIGINT,
            SqlTypes.NUMERIC,
            SqlTypes.DECIMAL,
            SqlTypes.UUID,
            SqlTypes.DATE,
            SqlTypes.TIMESTAMP,
            SqlTypes.TIMESTAMP_UTC);

    SqlDialect() {}

    /** Empty for a database whose locking DeepSync does not know. */
    public static Optional<SqlDialect> of(Dialect dialect) {
        if (dialect instanceof PostgreSQLDialect) {
            return Optional.of(new PostgresSql());
        } else if (dialect instanceof MariaDBDialect) {
            return Optional.of(new MariaDbSql());
        }
        return dialect instanceof H2Dialect ? Optional.of(new H2Sql()) : Optional.empty();
    }

    /** The clause that locks the rows which a query finds in some of its tables. */
    public abstract String lockClause(boolean exclusive, String aliases);

    /** What follows a table's alias in a query that locks rows by their keys. */
    public String keyLookupHint() {
        return "";
    }

    /** Whether a query with joins or subqueries can lock the rows of one table alone, and just those that it returns. */
    public boolean locksThroughJoins() {
        return false;
    }

    /** Whether writing a foreign key locks the row it refers to against updates. */
    public boolean locksReferencedRows() {
        return false;
    }

    public abstract SnapshotGuard snapshotGuard();

    /** An expression that is 1 above READ COMMITTED and else 0, where asking the driver would cost a round trip. */
    public @Nullable String snapshotTest() {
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

    /** Whether two values are equal in SQL just when they are in Java. Collations, floats and converters can differ. */
    public boolean comparesExactly(Column column) {
        if (!column.isPlain()) {
            return false;
        }
        if (column.javaType() == Boolean.class || column.javaType().isEnum()) {
            return true;
        }
        return !column.isConverted()
                && (EXACT_TYPES.contains(column.sqlType())
                        || (column.sqlType() == SqlTypes.VARCHAR && comparesTextExactly()));
    }

    boolean comparesTextExactly() {
        return true;
    }

    /** A floating-point term of a sum, in a form whose total does not depend on the order of the terms. */
    public String floatTerm(String term) {
        return term;
    }

    /** The name of the array type in which a column's values can be one parameter, or null if they cannot. */
    public @Nullable String arrayType(Column column) {
        return null;
    }

    /** Has this run of a statement planned for its actual parameters, where the database would otherwise keep a plan. */
    public void planAnew(PreparedStatement statement) throws SQLException {}

    public boolean takesTupleLists() {
        return true;
    }

    /** Whether an {@code UPDATE} can take its values from a query, and return the rows that it wrote. */
    public boolean updatesFromQueries() {
        return false;
    }
}

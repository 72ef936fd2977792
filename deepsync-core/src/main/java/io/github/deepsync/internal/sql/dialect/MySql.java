package io.github.deepsync.internal.sql.dialect;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** MySQL, with InnoDB. MariaDB behind MySQL's driver looks the same to Hibernate, so the server is asked for the rest. */
class MySql extends SqlDialect {
    private static final int RECORD_HAS_CHANGED = 1020;

    /** The length of a timestamp as text, up to and with its point. */
    private static final int WHOLE_SECONDS = 20;

    @Override
    public String lockClause(boolean exclusive, String aliases) {
        return exclusive ? " for update" : " lock in share mode";
    }

    /** InnoDB locks every row that it scans. */
    @Override
    public String keyLookupHint(Connection connection, String table) {
        String hint = " force index (primary)";
        try (Statement statement = connection.createStatement()) {
            statement.execute("select 1 from " + table + hint + " where 1 = 0");
            return hint;
        } catch (SQLException viewOrNoPrimaryKey) {
            return "";
        }
    }

    @Override
    public ServerTraits traits(Connection connection) throws SQLException {
        Set<String> on = new HashSet<>();
        try (Statement statement = connection.createStatement();
                ResultSet variables = statement.executeQuery(
                        "show variables where variable_name in ('wsrep_on', 'innodb_snapshot_isolation') and value = 'ON'")) {
            while (variables.next()) {
                on.add(variables.getString(1).toLowerCase(Locale.ROOT));
            }
        }
        boolean snapshots = on.contains("innodb_snapshot_isolation");
        // DeepSync judges on the newest rows, under locks, so that check would only fail it for nothing.
        return new ServerTraits(
                on.contains("wsrep_on"),
                snapshots,
                snapshots ? "set statement innodb_snapshot_isolation = off for " : "");
    }

    @Override
    public boolean isConflict(SQLException failure) {
        return failure.getErrorCode() == RECORD_HAS_CHANGED;
    }

    /** Left alone it follows the index of the groups, and so reads the table once for each if that is larger than its buffers. */
    @Override
    public String largeGrouping() {
        return "sql_big_result ";
    }

    @Override
    public boolean locksReferencedRows() {
        return true;
    }

    @Override
    public SnapshotGuard snapshotGuard() {
        return SnapshotGuard.LOCKING_READS;
    }

    @Override
    public String differ(String a, String b) {
        return "not (" + a + " <=> " + b + ")";
    }

    @Override
    public String exactText(String text) {
        return "cast(convert(" + text + " using utf8mb4) as binary)";
    }

    /** A quotient has more digits within a sum than in a result. */
    @Override
    public boolean addsTermsAsShown(String expression) {
        return !expression.contains("/");
    }

    /** Even a binary collation may ignore trailing spaces. */
    @Override
    boolean isLoose(Connection connection, String noRows) {
        return true;
    }

    @Override
    int secondsScale(RealColumn timestamp) {
        return Math.max(0, timestamp.precision() - WHOLE_SECONDS);
    }

    @Override
    public String asChar(String text, int length) {
        return text.replaceFirst(" +$", "");
    }

    /** The server sends six digits of a {@code float}, and all of a {@code double}. */
    @Override
    public String readFloat(String column) {
        return "(" + column + " + 0e0)";
    }
}

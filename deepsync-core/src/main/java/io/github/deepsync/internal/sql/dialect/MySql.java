package io.github.deepsync.internal.sql.dialect;

import java.math.RoundingMode;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;

/** MySQL and MariaDB, with InnoDB. Either driver and either dialect may stand before either, so the server is asked which it is. */
final class MySql extends SqlDialect {
    private static final String ISOLATION = "transaction_isolation";

    private static final int RECORD_HAS_CHANGED = 1020;

    private static final int NO_SUCH_INDEX = 1176;

    private static final int NO_SUCH_VARIABLE = 1193;

    /** No right to a table or to a column; and the ways in which a view cannot be written. */
    private static final Set<Integer> REFUSALS = Set.of(1142, 1143, 1288, 1348, 1356, 1393, 1395);

    /** The length of a timestamp as text, up to and with its point. */
    private static final int WHOLE_SECONDS = 20;

    private final boolean mariaDb;
    private final String isolationVariable;

    MySql() {
        this(false, ISOLATION);
    }

    private MySql(boolean mariaDb, String isolationVariable) {
        this.mariaDb = mariaDb;
        this.isolationVariable = isolationVariable;
    }

    /** MariaDB before 11.1 knows the isolation level by its older name alone. */
    @Override
    SqlDialect fittedTo(Inquiry inquiry) {
        Map<String, String> set = variables(inquiry, "version", ISOLATION);
        return new MySql(
                set.getOrDefault("version", "").contains("MariaDB"),
                set.containsKey(ISOLATION) ? ISOLATION : "tx_isolation");
    }

    @Override
    public RealSchema schema(Inquiry inquiry) {
        return new MySqlSchema(inquiry, mariaDb);
    }

    /** Behind a proxy or a URL with several hosts, only the server can say which one it is. */
    @Override
    public String surroundingsColumn() {
        return "concat_ws('|', @@" + isolationVariable + ", '0', @@hostname, concat(@@port, ''), database())";
    }

    @Override
    public String lockClause(boolean exclusive, String aliases) {
        return exclusive ? " for update" : " lock in share mode";
    }

    /** MySQL asks for a right to write each table that it locks exclusively. MariaDB does not, and cannot name tables here. */
    @Override
    public String lockClauseBeside(String aliases, String joined) {
        return mariaDb ? lockClause(true, aliases) : " for update of " + aliases + " for share of " + joined;
    }

    /** InnoDB locks every row that it scans, so it must not scan. The primary key of a partitioned table may start with another column. */
    @Override
    public KeyLookup keyLookup(List<String> key, Supplier<List<Index>> indexes) {
        return indexes.get().stream()
                .filter(index -> index.ordered() && index.leadingAmong(key) > 0)
                .max(Comparator.<Index>comparingInt(index -> index.leadingAmong(key))
                        .thenComparing(MySql::isPrimary)
                        .thenComparing(Index::unique))
                .map(index ->
                        new KeyLookup(" force index (" + MySqlSchema.backticked(index.name()) + ")", !isPrimary(index)))
                .orElse(KeyLookup.PLAIN);
    }

    /** Only the form for several tables takes a hint. */
    @Override
    public String deleteFrom(String table, KeyLookup lookup) {
        return lookup.secondary() ? "delete t from " + table + " t" + lookup.hint() : super.deleteFrom(table, lookup);
    }

    /** A view has none. */
    @Override
    public List<Index> indexes(Inquiry inquiry, String table) {
        return inquiry.ask("show index from " + table, part -> {
            List<Index> parts = new ArrayList<>();
            while (part.next()) {
                parts.add(new Index(
                        part.getString("Key_name"),
                        part.getInt("Non_unique") == 0,
                        part.getString("Index_type").equals("BTREE") && !isSwitchedOff(part),
                        List.of(Objects.requireNonNullElse(part.getString("Column_name"), ""))));
            }
            return Index.ofParts(parts);
        });
    }

    @Override
    public boolean variesByPlace() {
        return true;
    }

    @Override
    public ServerTraits traits(Inquiry inquiry) {
        Map<String, String> set = variables(inquiry, "sql_mode", "wsrep_on", "innodb_snapshot_isolation");
        String mode = set.getOrDefault("sql_mode", "");
        boolean truncates =
                mariaDb ? !mode.contains("TIME_ROUND_FRACTIONAL") : mode.contains("TIME_TRUNCATE_FRACTIONAL");
        return new ServerTraits(
                Objects.equals(set.get("wsrep_on"), "ON"),
                Objects.equals(set.get("innodb_snapshot_isolation"), "ON"),
                truncates ? RoundingMode.DOWN : RoundingMode.HALF_UP,
                !mode.contains("STRICT_"));
    }

    /**
     * DeepSync judges on the newest rows, under locks, so the check against the snapshot would only fail it for nothing. MariaDB's
     * driver sets its timeout with a prefix of the same kind, which this one replaces.
     */
    @Override
    public String statementPrefix(ServerTraits server, int secondsLeft) {
        String timeout = secondsLeft > 0 ? ", max_statement_time = " + secondsLeft : "";
        return server.refusesNewerRows() ? "set statement innodb_snapshot_isolation = off" + timeout + " for " : "";
    }

    @Override
    public boolean isRefusal(SQLException failure) {
        return REFUSALS.contains(failure.getErrorCode());
    }

    @Override
    public boolean isForAnotherPlace(SQLException failure) {
        return failure.getErrorCode() == NO_SUCH_INDEX || failure.getErrorCode() == NO_SUCH_VARIABLE;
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
    public boolean readsWrittenTable() {
        return mariaDb;
    }

    @Override
    public boolean locksAlongRecursion() {
        return true;
    }

    @Override
    public String joinsAsWritten() {
        return "straight_join ";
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
    boolean isLoose(Inquiry inquiry, String noRows) {
        return true;
    }

    @Override
    int scaleOf(RealColumn reported) {
        return reported.isTimestamp() ? Math.max(0, reported.precision() - WHOLE_SECONDS) : reported.scale();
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

    private static boolean isPrimary(Index index) {
        return index.name().equals("PRIMARY");
    }

    /** MySQL calls such an index invisible, and MariaDB ignored. A hint that names one is an error. */
    private static boolean isSwitchedOff(ResultSet index) throws SQLException {
        ResultSetMetaData columns = index.getMetaData();
        for (int i = 1; i <= columns.getColumnCount(); i++) {
            if (Set.of("Visible NO", "Ignored YES").contains(columns.getColumnLabel(i) + " " + index.getString(i))) {
                return true;
            }
        }
        return false;
    }

    /** Those of some variables that the server has, as this session sees them. */
    private static Map<String, String> variables(Inquiry inquiry, String... names) {
        return inquiry.ask("show variables where variable_name in ('" + String.join("', '", names) + "')", rows -> {
            Map<String, String> found = new HashMap<>();
            while (rows.next()) {
                found.put(rows.getString(1).toLowerCase(Locale.ROOT), rows.getString(2));
            }
            return found;
        });
    }
}

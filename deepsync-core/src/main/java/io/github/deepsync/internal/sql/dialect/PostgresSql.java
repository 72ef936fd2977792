package io.github.deepsync.internal.sql.dialect;

import io.github.deepsync.internal.schema.Column;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import org.hibernate.type.SqlTypes;
import org.jspecify.annotations.Nullable;

/** PostgreSQL. */
final class PostgresSql extends SqlDialect {

    private static final Map<Class<?>, Map<Integer, String>> ARRAY_TYPES = Map.of(
            Long.class, Map.of(SqlTypes.BIGINT, "int8"),
            Integer.class, Map.of(SqlTypes.INTEGER, "int4"),
            Short.class, Map.of(SqlTypes.SMALLINT, "int2"),
            BigDecimal.class, Map.of(SqlTypes.NUMERIC, "numeric", SqlTypes.DECIMAL, "numeric"),
            Double.class, Map.of(SqlTypes.DOUBLE, "float8", SqlTypes.FLOAT, "float8"),
            String.class, Map.of(SqlTypes.VARCHAR, "varchar"),
            UUID.class, Map.of(SqlTypes.UUID, "uuid"));

    /** No right, or a row that a policy rejects; and the ways in which a view or a foreign table cannot be locked or written. */
    private static final Set<String> REFUSALS = Set.of("42501", "0A000", "42809", "55000");

    /** A scale is stored in eleven bits, and the driver reads a negative one without its sign. */
    private static final int SCALES = 1 << 11;

    private static final @Nullable Method SET_PREPARE_THRESHOLD = findInDriver();

    @Override
    public RealSchema schema(Inquiry inquiry) {
        return new PostgresSchema(inquiry);
    }

    /** {@code FOR UPDATE} would deadlock with inserts of children. */
    @Override
    public String lockClause(boolean exclusive, String aliases) {
        return (exclusive ? " for no key update of " : " for share of ") + aliases;
    }

    @Override
    public boolean locksAlongRecursion() {
        return true;
    }

    @Override
    public boolean locksThroughJoins() {
        return true;
    }

    @Override
    public String exactText(String text) {
        return "(cast(" + text + " as text) collate \"C\")";
    }

    @Override
    public SnapshotGuard snapshotGuard() {
        return SnapshotGuard.REWRITE;
    }

    /** A policy for all commands hides the rows that it protects, so only those for one command count. */
    @Override
    public String surroundingsColumn() {
        return "(select concat_ws('|', current_setting('transaction_isolation'),"
                + " cast(exists (select 1 from pg_catalog.pg_policy where polcmd in ('r', 'w', 'd')) as integer),"
                + " inet_server_addr(), inet_server_port(), current_database(), current_schemas(false)))";
    }

    @Override
    public String readCommittedTest() {
        return "(select current_setting('transaction_isolation') in ('read committed', 'read uncommitted'))";
    }

    /** The count has the server run the query to its end first. */
    @Override
    public String lockingAtOnce(String query) {
        return "with deepsync_locked as (" + query
                + ") select * from deepsync_locked where (select count(*) from deepsync_locked) > 0";
    }

    /** A prepared statement that a migration has outdated fails with one of the same codes. */
    @Override
    public boolean isRefusal(SQLException failure) {
        return REFUSALS.contains(String.valueOf(failure.getSQLState()))
                && !String.valueOf(failure.getMessage()).contains("cached plan");
    }

    @Override
    public boolean canSkipRows() {
        return true;
    }

    /** Triggers on updates and deletes have the bits 16 and 8. */
    @Override
    public boolean maySkipRows(Inquiry inquiry, String table) {
        return !isPlain(inquiry, table, 16 + 8);
    }

    /** Triggers on inserts have the bit 4. */
    @Override
    public boolean maySkipInserts(Inquiry inquiry, String table) {
        return !isPlain(inquiry, table, 4);
    }

    /** Only a plain table with no rule, and no trigger before some kinds of write to a row, is sure to write every row. */
    private static boolean isPlain(Inquiry inquiry, String table, int events) {
        return inquiry.ask(
                "select 1 from pg_catalog.pg_class c where c.oid = " + oidOf(table)
                        + " and c.relkind = 'r' and not c.relhasrules and not c.relhassubclass and not exists (select 1"
                        + " from pg_catalog.pg_trigger g where g.tgrelid = c.oid and g.tgtype & 3 = 3 and g.tgtype & "
                        + events + " <> 0)",
                ResultSet::next);
    }

    @Override
    int scaleOf(RealColumn reported) {
        return reported.isDecimal() && reported.scale() >= SCALES / 2 ? reported.scale() - SCALES : reported.scale();
    }

    @Override
    public void requireSafe(int isolation) {
        // Its READ UNCOMMITTED is READ COMMITTED.
    }

    /** A direct cast keeps only six digits of a {@code real}. */
    @Override
    public String floatTerm(String term) {
        return "cast(cast(" + term + " as text) as numeric)";
    }

    @Override
    public @Nullable String arrayType(Column column, Supplier<RealColumn> real) {
        String mapped = column.isPlain() && !column.isConverted()
                ? ARRAY_TYPES.getOrDefault(column.javaType(), Map.of()).get(column.sqlType())
                : null;
        if (mapped == null || column.javaType() != String.class) {
            return mapped;
        }
        // Unlike a single string, an array of them is not cast to whatever the column is.
        return Set.of("varchar", "text", "bpchar", "uuid").contains(real.get().typeName())
                ? real.get().typeName()
                : null;
    }

    @Override
    public String keepClause(String aliases) {
        return " for key share of " + aliases;
    }

    /** A kept plan takes any array to hold ten keys. For ten thousand, it can be many times slower. */
    @Override
    public void planAnew(PreparedStatement statement) throws SQLException {
        if (SET_PREPARE_THRESHOLD != null && statement.isWrapperFor(SET_PREPARE_THRESHOLD.getDeclaringClass())) {
            try {
                SET_PREPARE_THRESHOLD.invoke(statement.unwrap(SET_PREPARE_THRESHOLD.getDeclaringClass()), 0);
            } catch (ReflectiveOperationException failure) {
                throw new SQLException("could not set the statement's prepare threshold", failure);
            }
        }
    }

    @Override
    public boolean updatesFromQueries() {
        return true;
    }

    private static @Nullable Method findInDriver() {
        try {
            return Class.forName("org.postgresql.PGStatement").getMethod("setPrepareThreshold", int.class);
        } catch (ReflectiveOperationException anotherDriver) {
            return null;
        }
    }

    /** Where some value is common, the planner would scan the table for any value. A range in order keeps it to the index. */
    @Override
    public String byIndex(List<String> columns, List<String> values) {
        return columns.size() > 1
                ? super.byIndex(columns, values)
                : columns.get(0) + " between " + values.get(0) + " and " + values.get(0) + " order by "
                        + columns.get(0);
    }

    @Override
    public List<Index> indexes(Inquiry inquiry, String table) {
        String query =
                "select i.indexrelid, i.indisunique, c.opcdefault and m.amname = 'btree', coalesce(a.attname, '')"
                        + " from pg_catalog.pg_index i cross join generate_series(0, i.indnkeyatts - 1) n"
                        + " left join pg_catalog.pg_attribute a on a.attrelid = i.indrelid and a.attnum = i.indkey[n]"
                        + " join pg_catalog.pg_opclass c on c.oid = i.indclass[0] join pg_catalog.pg_am m on m.oid = c.opcmethod"
                        + " where i.indisvalid and i.indpred is null and i.indrelid = " + oidOf(table)
                        + " order by 1, n";
        return inquiry.ask(query, part -> {
            List<Index> parts = new ArrayList<>();
            while (part.next()) {
                parts.add(new Index(
                        part.getString(1), part.getBoolean(2), part.getBoolean(3), List.of(part.getString(4))));
            }
            return Index.ofParts(parts);
        });
    }

    /** The name is no parameter, so that a {@code StatementInspector} can rewrite it. */
    static String oidOf(String table) {
        return "to_regclass(" + RealSchema.literal(table) + ")";
    }
}

package io.github.deepsync.internal.sql.dialect;

import io.github.deepsync.internal.schema.Column;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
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

    private static final @Nullable Method SET_PREPARE_THRESHOLD = findInDriver();

    /** {@code FOR UPDATE} would deadlock with inserts of children. */
    @Override
    public String lockClause(boolean exclusive, String aliases) {
        return (exclusive ? " for no key update of " : " for share of ") + aliases;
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

    @Override
    public String snapshotTest() {
        return "(select case when current_setting('transaction_isolation') in ('repeatable read', 'serializable') then 1 else 0 end)";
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
    public boolean isIndexed(Connection connection, String table, List<String> foreignKey) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(
                "select 1 from pg_index i join pg_attribute a on a.attrelid = i.indrelid and a.attnum = i.indkey[0]"
                        + " join pg_opclass c on c.oid = i.indclass[0] and c.opcdefault join pg_am m on m.oid = c.opcmethod and m.amname = 'btree'"
                        + " where i.indisvalid and i.indrelid = to_regclass(?) and a.attname = (parse_ident(?))[1] and i.indpred is null")) {
            statement.setString(1, table);
            for (String column : foreignKey) {
                statement.setString(2, column);
                try (ResultSet index = statement.executeQuery()) {
                    if (index.next()) {
                        return true;
                    }
                }
            }
            return false;
        }
    }
}

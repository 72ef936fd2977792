package io.github.deepsync.internal.sql.dialect;

import io.github.deepsync.internal.keys.Lists;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tables on MariaDB and MySQL. They have no partial index, so a generated column takes deleted rows out of a key. */
final class MySqlSchema extends RealSchema {

    private final boolean mariaDb;

    /** Those that were read, as SQL. MariaDB opens the tables of every database, unless a query names just one. */
    private final Set<String> databases = new LinkedHashSet<>();

    MySqlSchema(Inquiry inquiry, boolean mariaDb) {
        super(inquiry);
        this.mariaDb = mariaDb;
    }

    @Override
    public Map<String, RealTable> read(List<String> tables) {
        Map<String, RealTable> found = new HashMap<>();
        tables.stream().collect(Collectors.groupingBy(MySqlSchema::databaseOf)).forEach((database, names) -> {
            databases.add(database);
            Map<String, Draft> drafts =
                    read(database, Lists.map(names, name -> SqlName.parse(name).table()));
            names.forEach(name ->
                    named(SqlName.parse(name).table(), drafts).ifPresent(draft -> found.put(name, draft.named(name))));
        });
        return found;
    }

    @Override
    public List<ForeignKey> foreignKeys(Collection<RealTable> tables) {
        return databases.stream()
                .flatMap(database -> readForeignKeys(
                        "select constraint_name, concat(table_schema, '.', table_name), column_name,"
                                + " concat(referenced_table_schema, '.', referenced_table_name), referenced_column_name"
                                + " from information_schema.key_column_usage where table_schema = " + database
                                + " and referenced_table_name is not null",
                        RealSchema::lowerCase)
                        .stream())
                .toList();
    }

    /** One statement, so that a failure leaves the old key, and a foreign key is never without an index. */
    @Override
    public Optional<Replacement> limitToLive(RealTable table, RealIndex key, String isLive) {
        RealIndex limited = key.then(new RealIndex.Part(LIVE, LIVE));
        // MariaDB has had faults with indexes on virtual columns beside cascading foreign keys.
        String column = needsLiveColumn(table)
                ? " add column " + LIVE + " boolean as (case when " + isLive + " then true end) "
                        + (mariaDb ? "stored" : "virtual") + " invisible,"
                : "";
        return Optional.of(new Replacement(
                List.of("alter table " + table.name() + column + " drop index " + backticked(key.name())
                        + ", add unique index " + backticked(key.name()) + " " + limited.partsAsSql()),
                limited));
    }

    /** MySQL takes the default of a large type or a time only as an expression. Unless told, a {@code timestamp} may take the present time. */
    @Override
    public String addColumn(RealTable table, String column, String type, @Nullable String initial, boolean required) {
        boolean expression = type.matches("(?is)(\\w*(text|blob|json)\\b|date|time).*");
        boolean timestamp = type.matches("(?is)timestamp\\b(?!.*\\bnull\\b).*");
        return super.addColumn(
                table,
                column,
                timestamp && !required ? type + " null" : type,
                expression && initial != null ? "(" + initial + ")" : initial,
                required);
    }

    private Map<String, Draft> read(String database, List<String> tables) {
        String where = " where table_schema = " + database + " and table_name in "
                + tables.stream()
                        .flatMap(table -> Stream.of(table, lowerCase(table)))
                        .distinct()
                        .map(MySqlSchema::escaped)
                        .collect(Collectors.joining(", ", "(", ")"));
        Map<String, Draft> drafts = new HashMap<>();
        forEachRow(
                "select table_name, concat(table_schema, '.', table_name), table_type from information_schema.tables"
                        + where,
                row -> drafts.put(
                        row.getString(1),
                        new Draft(row.getString(2), row.getString(3).equals("VIEW"))));
        forEachRow(
                "select table_name, column_name, generation_expression, is_nullable = 'YES' from information_schema.columns"
                        + where,
                row -> {
                    Draft table = drafts.get(row.getString(1));
                    if (table != null) {
                        table.addColumn(lowerCase(row.getString(2)), text(row, 3), row.getBoolean(4));
                    }
                });
        forEachRow(
                "select table_name, index_name, non_unique, index_type, column_name, sub_part, collation, "
                        + (mariaDb ? "ignored = 'NO', null" : "is_visible = 'YES', expression")
                        + " from information_schema.statistics" + where + " order by seq_in_index",
                row -> {
                    Draft table = drafts.get(row.getString(1));
                    if (table != null) {
                        table.add(partOfIndex(row));
                    }
                });
        return drafts;
    }

    private static RealIndex partOfIndex(ResultSet row) throws SQLException {
        String name = row.getString(2);
        String column = text(row, 5);
        String length = text(row, 6);
        // MySQL shows an expression with its quotes escaped.
        String sql = column.isEmpty()
                ? "(" + text(row, 9).replaceAll("\\\\(.)", "$1") + ")"
                : backticked(column) + (length.isEmpty() ? "" : "(" + length + ")");
        return new RealIndex(
                name,
                name.equals("PRIMARY")
                        ? RealIndex.Kind.IDENTITY
                        : row.getInt(3) == 0 ? RealIndex.Kind.UNIQUE_INDEX : RealIndex.Kind.PLAIN,
                row.getString(4).equals("BTREE") && row.getBoolean(8),
                List.of(new RealIndex.Part(lowerCase(column), text(row, 7).equals("D") ? sql + " desc" : sql)),
                "",
                "");
    }

    private static String databaseOf(String table) {
        String database = SqlName.parse(table).schema();
        return database == null ? "database()" : escaped(database);
    }

    private static String escaped(String text) {
        return literal(text.replace("\\", "\\\\"));
    }

    static String backticked(String name) {
        return "`" + name.replace("`", "``") + "`";
    }
}

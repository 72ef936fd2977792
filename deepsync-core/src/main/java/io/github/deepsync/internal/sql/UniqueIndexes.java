package io.github.deepsync.internal.sql;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Asks the driver about a table's unique indexes. */
final class UniqueIndexes {

    private UniqueIndexes() {}

    /** Whether one has no column but these, and holds for all rows. The names are as they stand in SQL. */
    static boolean cover(Connection connection, String table, List<String> columns) throws SQLException {
        DatabaseMetaData database = connection.getMetaData();
        List<String> parts = new ArrayList<>();
        for (String part : table.split("\\.(?=(?:[^\"`]*[\"`][^\"`]*[\"`])*[^\"`]*$)", -1)) {
            parts.add(asStored(database, part));
        }
        String qualifier = parts.size() > 1 ? parts.get(parts.size() - 2) : null;
        boolean bySchema = database.supportsSchemasInDataManipulation();
        Map<String, Boolean> withinColumns = new HashMap<>();
        try (ResultSet index = database.getIndexInfo(
                bySchema || qualifier == null ? connection.getCatalog() : qualifier,
                !bySchema ? null : qualifier == null ? connection.getSchema() : qualifier,
                parts.get(parts.size() - 1),
                true,
                true)) {
            while (index.next()) {
                String column = index.getString("COLUMN_NAME");
                withinColumns.merge(
                        String.valueOf(index.getString("INDEX_NAME")),
                        column != null
                                && index.getString("FILTER_CONDITION") == null
                                && columns.stream()
                                        .anyMatch(name -> unquoted(name).equalsIgnoreCase(unquoted(column))),
                        Boolean::logicalAnd);
            }
        }
        return withinColumns.containsValue(true);
    }

    private static String asStored(DatabaseMetaData database, String name) throws SQLException {
        if (!unquoted(name).equals(name)) {
            return unquoted(name);
        }
        return database.storesUpperCaseIdentifiers()
                ? name.toUpperCase(Locale.ROOT)
                : database.storesLowerCaseIdentifiers() ? name.toLowerCase(Locale.ROOT) : name;
    }

    private static String unquoted(String name) {
        return name.replaceAll("[\"`]", "");
    }
}

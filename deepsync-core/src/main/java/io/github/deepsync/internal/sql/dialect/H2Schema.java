package io.github.deepsync.internal.sql.dialect;

import io.github.deepsync.internal.keys.Lists;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Tables on H2. It has no partial index, so a generated column takes deleted rows out of a key. */
final class H2Schema extends RealSchema {

    // In capitals, which work however the database folds names.
    private static final String TABLES = """
            SELECT TABLE_SCHEMA, TABLE_NAME, TABLE_SCHEMA = CURRENT_SCHEMA, TABLE_TYPE = 'VIEW' FROM INFORMATION_SCHEMA.TABLES
            WHERE UPPER(TABLE_SCHEMA) <> 'INFORMATION_SCHEMA'""";

    private static final String COLUMNS = """
            SELECT TABLE_SCHEMA, TABLE_NAME, COLUMN_NAME, GENERATION_EXPRESSION, IS_NULLABLE = 'YES' FROM INFORMATION_SCHEMA.COLUMNS
            WHERE UPPER(TABLE_SCHEMA) <> 'INFORMATION_SCHEMA'""";

    private static final String CONSTRAINTS = """
            SELECT TABLE_SCHEMA, TABLE_NAME, INDEX_NAME, CONSTRAINT_NAME, CONSTRAINT_TYPE FROM INFORMATION_SCHEMA.TABLE_CONSTRAINTS
            WHERE INDEX_NAME IS NOT NULL""";

    private static final String INDEXES = """
            SELECT TABLE_SCHEMA, TABLE_NAME, INDEX_NAME, INDEX_TYPE_NAME, NULLS_DISTINCT FROM INFORMATION_SCHEMA.INDEXES""";

    private static final String PARTS = """
            SELECT TABLE_SCHEMA, TABLE_NAME, INDEX_NAME, COLUMN_NAME FROM INFORMATION_SCHEMA.INDEX_COLUMNS ORDER BY ORDINAL_POSITION""";

    private static final String KEY_COLUMNS = """
            SELECT CONSTRAINT_SCHEMA, CONSTRAINT_NAME, TABLE_NAME, COLUMN_NAME, POSITION_IN_UNIQUE_CONSTRAINT
            FROM INFORMATION_SCHEMA.KEY_COLUMN_USAGE ORDER BY ORDINAL_POSITION""";

    private static final String REFERENCES = """
            SELECT CONSTRAINT_SCHEMA, CONSTRAINT_NAME, UNIQUE_CONSTRAINT_SCHEMA, UNIQUE_CONSTRAINT_NAME, DELETE_RULE, UPDATE_RULE
            FROM INFORMATION_SCHEMA.REFERENTIAL_CONSTRAINTS""";

    /** A column of a constraint, and for a foreign key the position of the column that it refers to. */
    private record KeyColumn(String table, String name, int referred) {}

    /** A foreign key, and the SQL that declares it. */
    private record Reference(ForeignKey key, String definition) {}

    /** For each index, by its table and the name that it has here, the foreign keys that use it. */
    private final Map<List<String>, List<String>> borrowers = new HashMap<>();

    private @Nullable List<Reference> references;

    H2Schema(Inquiry inquiry) {
        super(inquiry);
    }

    /** H2 builds a whole view of its catalog for each row of a join, so the views are joined here. */
    @Override
    public Map<String, RealTable> read(List<String> tables) {
        Map<String, Draft> byId = new HashMap<>();
        Map<String, Draft> byName = new HashMap<>();
        forEachRow(TABLES, row -> {
            Draft table = new Draft(tableOf(row), row.getBoolean(4));
            byId.put(tableOf(row), table);
            byName.put(row.getString(1) + "." + row.getString(2), table);
            if (row.getBoolean(3)) {
                byName.put(row.getString(2), table);
            }
        });
        forEachRow(COLUMNS, row -> {
            Draft table = byId.get(tableOf(row));
            if (table != null) {
                table.addColumn(lowerCase(row.getString(3)), text(row, 4), row.getBoolean(5));
            }
        });
        readIndexes(byId);
        Map<String, RealTable> found = new HashMap<>();
        for (String table : tables) {
            SqlName name = SqlName.parse(table);
            named(name.schema() == null ? name.table() : name.schema() + "." + name.table(), byName)
                    .ifPresent(draft -> found.put(table, draft.named(table)));
        }
        return found;
    }

    @Override
    public List<ForeignKey> foreignKeys(Collection<RealTable> tables) {
        return Lists.map(references(), Reference::key);
    }

    /** A foreign key would keep the unique index that it has borrowed, so it is made anew as well. */
    @Override
    public Optional<Replacement> limitToLive(RealTable table, RealIndex key, String isLive) {
        if (key.comparesNulls()) {
            return Optional.empty();
        }
        RealIndex limited = key.then(new RealIndex.Part(LIVE, LIVE));
        String alter = "alter table " + table.name();
        List<String> sql = new ArrayList<>();
        if (needsLiveColumn(table)) {
            sql.add(alter + " add column " + LIVE + " boolean invisible generated always as (case when " + isLive
                    + " then true end)");
        }
        sql.add(alter + " add constraint " + INTERIM + " unique " + limited.partsAsSql());
        List<String> borrowing = borrowers.getOrDefault(List.of(table.id(), key.name()), List.of());
        List<Reference> remade = Lists.filter(
                references(),
                each -> each.key().table().equals(table.id())
                        && borrowing.contains(each.key().name()));
        remade.forEach(
                each -> sql.add(alter + " drop constraint " + quoted(each.key().name())));

        sql.add(
                key.kind() == RealIndex.Kind.UNIQUE_INDEX
                        ? "drop index " + SqlName.prefixOf(table.name()) + quoted(key.name())
                        : alter + " drop constraint " + quoted(key.name()));
        sql.add(alter + " rename constraint " + INTERIM + " to " + quoted(key.name()));
        remade.forEach(
                each -> sql.add(alter + " add constraint " + quoted(each.key().name()) + each.definition()));
        return Optional.of(new Replacement(sql, limited));
    }

    private void readIndexes(Map<String, Draft> tables) {
        Map<List<String>, String> constraints = new HashMap<>();
        Map<List<String>, List<String>> foreignKeys = new HashMap<>();
        forEachRow(CONSTRAINTS, row -> {
            if (row.getString(5).equals("FOREIGN KEY")) {
                foreignKeys
                        .computeIfAbsent(indexOf(row), unused -> new ArrayList<>())
                        .add(row.getString(4));
            } else {
                constraints.put(indexOf(row), row.getString(4));
            }
        });
        Map<List<String>, RealIndex> indexes = new HashMap<>();
        forEachRow(INDEXES, row -> {
            String constraint = constraints.get(indexOf(row));
            String name = Objects.requireNonNullElse(constraint, row.getString(3));
            RealIndex.Kind kind =
                    switch (row.getString(4)) {
                        case "PRIMARY KEY" -> RealIndex.Kind.IDENTITY;
                        case "UNIQUE INDEX" ->
                            constraint == null ? RealIndex.Kind.UNIQUE_INDEX : RealIndex.Kind.UNIQUE_CONSTRAINT;
                        default -> RealIndex.Kind.PLAIN;
                    };
            String options = Set.of("", "YES").contains(text(row, 5)) ? "" : RealIndex.NULLS_NOT_DISTINCT;
            indexes.put(indexOf(row), new RealIndex(name, kind, true, List.of(), "", options));
            borrowers.put(List.of(tableOf(row), name), foreignKeys.getOrDefault(indexOf(row), List.of()));
        });
        forEachRow(PARTS, row -> {
            Draft table = tables.get(tableOf(row));
            RealIndex index = indexes.get(indexOf(row));
            if (table != null && index != null) {
                table.add(index.then(new RealIndex.Part(lowerCase(row.getString(4)), quoted(row.getString(4)))));
            }
        });
    }

    private List<Reference> references() {
        if (references == null) {
            Map<List<String>, List<KeyColumn>> keys = new HashMap<>();
            forEachRow(KEY_COLUMNS, row -> keys.computeIfAbsent(
                            List.of(row.getString(1), row.getString(2)), unused -> new ArrayList<>())
                    .add(new KeyColumn(
                            quoted(row.getString(1)) + "." + quoted(row.getString(3)),
                            row.getString(4),
                            row.getInt(5))));
            List<Reference> found = new ArrayList<>();
            forEachRow(REFERENCES, row -> {
                List<KeyColumn> own = keys.get(List.of(row.getString(1), row.getString(2)));
                List<KeyColumn> unique = keys.get(List.of(row.getString(3), row.getString(4)));
                if (own != null && unique != null) {
                    found.add(reference(row, own, Lists.map(own, column -> unique.get(column.referred() - 1))));
                }
            });
            references = found;
        }
        return references;
    }

    private static Reference reference(ResultSet row, List<KeyColumn> own, List<KeyColumn> referred)
            throws SQLException {
        String target = referred.get(0).table();
        String ownSchema = quoted(row.getString(1)) + ".";
        return new Reference(
                new ForeignKey(
                        row.getString(2),
                        own.get(0).table(),
                        Lists.map(own, column -> lowerCase(column.name())),
                        target,
                        Lists.map(referred, column -> lowerCase(column.name()))),
                " foreign key " + listOf(own) + " references "
                        + (target.startsWith(ownSchema) ? target.substring(ownSchema.length()) : target) + " "
                        + listOf(referred)
                        + lowerCase(" on delete " + row.getString(5) + " on update " + row.getString(6)));
    }

    private static String listOf(List<KeyColumn> columns) {
        return columns.stream().map(column -> quoted(column.name())).collect(Collectors.joining(", ", "(", ")"));
    }

    private static String tableOf(ResultSet row) throws SQLException {
        return quoted(row.getString(1)) + "." + quoted(row.getString(2));
    }

    private static List<String> indexOf(ResultSet row) throws SQLException {
        return List.of(tableOf(row), row.getString(3));
    }
}

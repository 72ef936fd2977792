package io.github.deepsync.internal.sql.dialect;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Reads how some tables are defined, and spells the statements that would change them. It takes the same few queries for any
 * number of tables, and none of them fails if a table is missing. An instance serves one check.
 */
public abstract class RealSchema {

    /** Where an index cannot be partial, this generated column is true in a live row and null in a deleted one. */
    static final String LIVE = "deepsync_live";

    /** The new key has this name until the old one is gone. */
    static final String INTERIM = "deepsync_new_key";

    /** How to have a unique key leave out deleted rows, and the index that it then is. */
    public record Replacement(List<String> sql, RealIndex index) {}

    /** Takes one row of an answer. */
    interface RowHandler {
        void accept(ResultSet row) throws SQLException;
    }

    /** Gathers the rows that describe one table. */
    static final class Draft {
        private final Map<String, String> columns = new HashMap<>();
        private final Set<String> nullable = new HashSet<>();
        private final Map<String, RealIndex> indexes = new TreeMap<>();
        private final String id;
        private final boolean isView;

        Draft(String id, boolean isView) {
            this.id = id;
            this.isView = isView;
        }

        void addColumn(String name, String generation, boolean takesNull) {
            columns.put(name, generation);
            if (takesNull) {
                nullable.add(name);
            }
        }

        /** Adds an index of one part, or that part to the index of its name. */
        void add(RealIndex part) {
            indexes.merge(
                    part.name(), part, (known, next) -> known.then(next.parts().get(0)));
        }

        RealTable named(String name) {
            return new RealTable(name, id, isView, columns, nullable, List.copyOf(indexes.values()));
        }
    }

    final Inquiry inquiry;
    private final Set<String> givenLiveColumn = new HashSet<>();

    RealSchema(Inquiry inquiry) {
        this.inquiry = inquiry;
    }

    /** Those of the tables that exist, by the names given. */
    public abstract Map<String, RealTable> read(List<String> tables);

    /** The foreign keys from and to some tables, and perhaps others. */
    public abstract List<ForeignKey> foreignKeys(Collection<RealTable> tables);

    /**
     * Has a unique key count only the rows that meet a condition. It keeps its name, and is enforced throughout.
     *
     * @param key with the parts that it should have
     * @return empty if this database has no such key that is as strict
     */
    public abstract Optional<Replacement> limitToLive(RealTable table, RealIndex key, String isLive);

    /** The name of a mapped column in a form that is equal to that of the real one. */
    public String storedName(String column) {
        return SqlName.unquoted(column).toLowerCase(Locale.ROOT);
    }

    /** Whether a type that the mapping defines by name exists. */
    public boolean hasType(String name) {
        return true;
    }

    /**
     * The statement that adds a column.
     *
     * @param initial what the rows that are there get, as SQL
     */
    public String addColumn(RealTable table, String column, String type, @Nullable String initial, boolean required) {
        return "alter table " + table.name() + " add column " + column + " " + type
                + (initial == null ? "" : " default " + initial) + (required ? " not null" : "");
    }

    /** True only the first time, since all the keys of a table share that column. */
    final boolean needsLiveColumn(RealTable table) {
        return !table.columns().containsKey(LIVE) && givenLiveColumn.add(table.id());
    }

    final void forEachRow(String query, RowHandler handler) {
        inquiry.ask(query, rows -> {
            while (rows.next()) {
                handler.accept(rows);
            }
            return true;
        });
    }

    /** Reads a row for each column of each key: its name, table, column, referred table and referred column. */
    final List<ForeignKey> readForeignKeys(String query, UnaryOperator<String> columnName) {
        Map<List<String>, ForeignKey> keys = new LinkedHashMap<>();
        forEachRow(query, row -> {
            ForeignKey part = new ForeignKey(
                    row.getString(1),
                    row.getString(2),
                    List.of(columnName.apply(row.getString(3))),
                    row.getString(4),
                    List.of(columnName.apply(row.getString(5))));
            keys.merge(List.of(part.table(), part.name()), part, ForeignKey::then);
        });
        return List.copyOf(keys.values());
    }

    static String text(ResultSet row, int column) throws SQLException {
        return Objects.requireNonNullElse(row.getString(column), "");
    }

    static String lowerCase(String name) {
        return name.toLowerCase(Locale.ROOT);
    }

    static String quoted(String name) {
        return '"' + name.replace("\"", "\"\"") + '"';
    }

    static String literal(String text) {
        return "'" + text.replace("'", "''") + "'";
    }

    /** The one that is spelled as in the mapping, or else one that differs in case. */
    static Optional<Draft> named(String name, Map<String, Draft> drafts) {
        return Optional.ofNullable(drafts.get(name)).or(() -> drafts.keySet().stream()
                .filter(name::equalsIgnoreCase)
                .findFirst()
                .map(drafts::get));
    }
}

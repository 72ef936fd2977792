package io.github.deepsync.laws;

import io.github.deepsync.support.Server;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.springframework.jdbc.BadSqlGrammarException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** One application's schema, reached with plain SQL. */
final class Database implements AutoCloseable {

    /** It has one connection, so that a session's settings hold for Hibernate too. */
    final SingleConnectionDataSource source;

    private final Server server;
    private final Model model;
    private final String schema = Server.newName();
    private final JdbcTemplate jdbc;
    private final List<String> tables = new ArrayList<>();

    Database(Server server, Model model) {
        this.server = server;
        this.model = model;
        this.source =
                new SingleConnectionDataSource(server.create(schema) + (server == Server.H2 ? ";USER=sa" : ""), true);
        this.jdbc = new JdbcTemplate(source);
    }

    /** Runs Hibernate's script. */
    void create(String script) {
        for (String statement : script.split(";\\s*", -1)) {
            Matcher table = Pattern.compile("^create table (\\S+)").matcher(statement);
            if (table.find()) {
                tables.add(table.group(1).replaceAll("\\W", ""));
            }
            boolean reused = model.has(Model.Option.REUSED_KEYS);
            if (!statement.isBlank() && !(reused && statement.matches("(?s)alter table.* unique .*"))) {
                jdbc.execute(
                        reused
                                ? statement.replaceAll(",\\s*(constraint \\S+ )?unique \\([^)]*\\)| unique\\b", "")
                                : statement);
            }
        }
        // Nobody can write this column, so a link that was taken out and put back would fail.
        tables.stream()
                .filter(table -> table.endsWith("_link") && !server.isInnoDb())
                .forEach(table -> jdbc.execute(
                        "alter table " + quoted(table) + " add column unmapped bigint generated always as identity"));
    }

    /** Drops some columns from every table that lets them go, and names those that it dropped. */
    Set<String> dropColumns(Set<String> columns) {
        Set<String> dropped = new TreeSet<>();
        for (String table : tables) {
            for (String name : jdbc.queryForRowSet("select * from " + quoted(table))
                    .getMetaData()
                    .getColumnNames()) {
                String column = name.toLowerCase(Locale.ROOT);
                if (columns.contains(column) && drop(table, column)) {
                    dropped.add(table + "." + column);
                }
            }
        }
        return dropped;
    }

    private boolean drop(String table, String column) {
        try {
            execute("alter table " + quoted(table) + " drop column " + quoted(column));
            return true;
        } catch (BadSqlGrammarException inCheckConstraint) {
            // Hibernate names the required columns of a subclass in one.
            return false;
        }
    }

    void execute(String sql) {
        jdbc.execute(sql);
    }

    Tables read() {
        Map<String, List<Map<String, Object>>> rows = new TreeMap<>();
        for (String table : tables) {
            rows.put(table, jdbc.query("select * from " + quoted(table), (ResultSet row, int index) -> valuesOf(row)));
        }
        return new Tables(model, rows);
    }

    void write(Tables content) {
        withoutForeignKeys(() -> {
            for (String table : tables) {
                jdbc.update("delete from " + quoted(table));
                for (Map<String, Object> row : content.rows().get(table)) {
                    jdbc.update(
                            "insert into %s (%s) values (%s)"
                                    .formatted(
                                            quoted(table),
                                            row.keySet().stream()
                                                    .map(this::quoted)
                                                    .collect(Collectors.joining(", ")),
                                            String.join(", ", Collections.nCopies(row.size(), "?"))),
                            row.values().toArray());
                }
            }
            return content;
        });
    }

    <T> T withoutForeignKeys(Supplier<T> work) {
        checkForeignKeys(false);
        try {
            return work.get();
        } finally {
            checkForeignKeys(true);
        }
    }

    @Override
    public void close() {
        source.destroy();
        server.drop(schema);
    }

    private void checkForeignKeys(boolean on) {
        jdbc.execute(
                switch (server) {
                    case H2 -> "set referential_integrity " + on;
                    case POSTGRESQL -> "set session_replication_role = " + (on ? "origin" : "replica");
                    case MARIADB, MYSQL, GALERA -> "set foreign_key_checks = " + (on ? 1 : 0);
                });
    }

    private String quoted(String name) {
        String quote = !model.has(Model.Option.QUOTED_NAMES) ? "" : server.isInnoDb() ? "`" : "\"";
        return quote + (name.equals("dtype") ? "DTYPE" : name) + quote;
    }

    private static Map<String, Object> valuesOf(ResultSet row) throws SQLException {
        Map<String, Object> values = new TreeMap<>();
        for (int i = 1; i <= row.getMetaData().getColumnCount(); i++) {
            values.put(row.getMetaData().getColumnLabel(i).toLowerCase(Locale.ROOT), row.getObject(i));
        }
        values.remove("unmapped");
        return values;
    }
}

package io.github.deepsync.internal.sql.dialect;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The name of a table, without its quotes.
 *
 * @param schema null if the name has none. On MariaDB and MySQL it is the database.
 */
public record SqlName(@Nullable String schema, String table) {

    private static final Pattern PART = Pattern.compile("\"[^\"]*\"|`[^`]*`|[^.]+");

    public static SqlName parse(String sql) {
        List<String> parts =
                PART.matcher(sql).results().map(part -> unquoted(part.group())).toList();
        return new SqlName(parts.size() > 1 ? parts.get(parts.size() - 2) : null, parts.get(parts.size() - 1));
    }

    /** What stands before the table in a name, with its quotes and its last dot. */
    static String prefixOf(String sql) {
        return sql.substring(
                0,
                PART.matcher(sql).results().mapToInt(MatchResult::start).max().orElse(0));
    }

    public static String unquoted(String identifier) {
        return identifier.startsWith("\"") || identifier.startsWith("`")
                ? identifier.substring(1, identifier.length() - 1)
                : identifier;
    }
}

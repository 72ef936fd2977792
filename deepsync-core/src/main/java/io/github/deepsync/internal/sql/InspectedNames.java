package io.github.deepsync.internal.sql;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hibernate.resource.jdbc.spi.StatementInspector;

/** Finds out which table a name leads to, where a {@code StatementInspector} sends each tenant to tables of its own. */
final class InspectedNames {

    private static final Pattern TABLE_OF_QUERY = Pattern.compile("(?is)\\bfrom\\s+(.+?)\\s+deepsync_never_run\\b");

    private InspectedNames() {}

    static String of(String table, StatementInspector inspector) {
        String query = "select 1 from " + table + " deepsync_never_run where 1 = 0";
        String inspected = Objects.requireNonNullElse(inspector.inspect(query), query);
        Matcher name = TABLE_OF_QUERY.matcher(inspected);
        return name.find() ? name.group(1) : inspected;
    }
}

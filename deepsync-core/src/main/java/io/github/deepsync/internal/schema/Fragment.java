package io.github.deepsync.internal.schema;

import java.util.Set;

/**
 * An HQL predicate or expression from an annotation, as SQL.
 *
 * @param template the SQL, with {@link #alias} in front of each column
 * @param inputs the attributes of the row itself that it reads
 * @param type the Java type of its value
 */
public record Fragment(String template, Set<String> inputs, Class<?> type) {

    /** Stands for the alias of the type's table at this position. No SQL that Hibernate renders holds a NUL. */
    public static String alias(int table) {
        return "\0" + table;
    }

    /** The SQL for tables whose aliases are a prefix and their position. */
    public String render(String prefix) {
        return template.replace("\0", prefix);
    }
}

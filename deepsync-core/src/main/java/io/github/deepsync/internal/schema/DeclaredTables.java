package io.github.deepsync.internal.schema;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The columns of the tables that DeepSync works on, as Hibernate would create them.
 *
 * @param entities those that have a DeepSync annotation, or that a cascade reads or writes
 * @param columns by the name of their table
 * @param history the tables in which Envers audits those entities
 */
public record DeclaredTables(List<MappedEntity> entities, Map<String, List<Definition>> columns, List<String> history) {

    /**
     * How a column is declared.
     *
     * @param type perhaps with more, if the mapping has a {@code columnDefinition}
     * @param initial its {@code @ColumnDefault}
     * @param typeDefinition the statements that create its type, if that is a named enum
     */
    public record Definition(
            String name,
            String type,
            boolean required,
            @Nullable String initial,
            List<String> typeDefinition) {}

    public List<Definition> columnsOf(String table) {
        return columns.getOrDefault(table, List.of());
    }
}

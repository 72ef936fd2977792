package io.github.deepsync.internal.schema;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The tables that hold the rows of one concrete type.
 *
 * @param tables from the root of the hierarchy down; more than one under {@code JOINED}
 * @param subclassTables those of direct subclasses under {@code JOINED}: a row that is in one is of another type
 * @param discriminator the condition on the root table that picks this type, as a template
 * @param dependents secondary tables and element collections, whose rows go with the entity's
 */
public record Storage(
        List<Table> tables,
        List<Table> subclassTables,
        @Nullable String discriminator,
        List<Table> dependents) {

    /** The position of a table among the type's own, or -1. */
    public int indexOf(String table) {
        for (int i = 0; i < tables.size(); i++) {
            if (tables.get(i).name().equals(table)) {
                return i;
            }
        }
        return -1;
    }

    public Table root() {
        return tables.get(0);
    }

    /** Where a column really is. Under {@code TABLE_PER_CLASS}, Hibernate names a superclass's table or a union. */
    public String tableOf(String mappedTable) {
        boolean known = indexOf(mappedTable) >= 0
                || dependents.stream().anyMatch(table -> table.name().equals(mappedTable));
        return known ? mappedTable : root().name();
    }
}

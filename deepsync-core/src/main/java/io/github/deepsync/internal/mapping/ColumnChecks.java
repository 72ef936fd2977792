package io.github.deepsync.internal.mapping;

import io.github.deepsync.internal.mapping.boot.Mistakes;
import io.github.deepsync.internal.schema.Attribute;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Storage;
import java.sql.Blob;
import java.sql.Clob;
import org.hibernate.metamodel.mapping.SelectableMapping;

/** Whether DeepSync's SQL can get at a basic attribute. */
final class ColumnChecks {

    private ColumnChecks() {}

    static void requireReadable(String entity, Attribute attribute, Storage storage, Mistakes mistakes) {
        Column column = attribute.requireColumn();
        String where = entity + "." + attribute.path();
        if (storage.indexOf(column.table()) < 0) {
            mistakes.error(
                    where,
                    "its column is in a @SecondaryTable, where a row may be missing",
                    "Move it to the entity's own table");
        } else if (attribute.mapping() instanceof SelectableMapping mapping && mapping.isFormula()) {
            mistakes.error(where, "it is a @Formula, which changes unseen", "Map it to a column");
        } else if (Blob.class.isAssignableFrom(column.javaType()) || Clob.class.isAssignableFrom(column.javaType())) {
            mistakes.error(where, "a Blob or Clob cannot be compared or copied", "Map it as a byte[] or a String");
        }
    }

    static void requireWritable(String entity, Attribute attribute, Storage storage, Mistakes mistakes) {
        requireReadable(entity, attribute, storage, mistakes);
        boolean formula = attribute.mapping() instanceof SelectableMapping mapping && mapping.isFormula();
        if (!formula && !attribute.isUpdatable()) {
            mistakes.error(
                    entity + "." + attribute.path(),
                    "DeepSync must write it, but it is not updatable",
                    "Make its column updatable");
        }
    }
}

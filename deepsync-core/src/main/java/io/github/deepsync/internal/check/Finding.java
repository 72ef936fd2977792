package io.github.deepsync.internal.check;

import io.github.deepsync.SchemaFinding;
import io.github.deepsync.internal.sql.dialect.RealTable;
import io.github.deepsync.internal.sql.dialect.SqlName;
import java.util.List;

/** A finding, which prints as its message. */
record Finding(Kind kind, String table, String message, List<String> sql, boolean needsRepair)
        implements SchemaFinding {

    static Finding of(Kind kind, RealTable table, String message, List<String> sql) {
        return new Finding(kind, SqlName.parse(table.name()).table(), message, List.copyOf(sql), false);
    }

    Finding thenRepair() {
        return new Finding(kind, table, message, sql, true);
    }

    @Override
    public String toString() {
        return message;
    }
}

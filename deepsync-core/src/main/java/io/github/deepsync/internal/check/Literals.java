package io.github.deepsync.internal.check;

import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Marker;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.type.descriptor.jdbc.JdbcLiteralFormatter;
import org.jspecify.annotations.Nullable;

/** Writes the values of mapped columns as SQL. */
record Literals(SessionFactoryImplementor factory) {

    /** Null if the value is stored as null, or if its type has no literals. */
    @SuppressWarnings("unchecked")
    @Nullable
    String of(Column column, @Nullable Object value) {
        Object stored = column.type().convertToRelationalValue(value);
        JdbcLiteralFormatter<Object> formatter = column.type().getJdbcLiteralFormatter();
        if (stored == null || formatter == null) {
            return null;
        }
        String literal =
                formatter.toJdbcLiteral(stored, factory.getJdbcServices().getDialect(), factory.getWrapperOptions());
        return column.writeExpression().equals("?")
                ? literal
                : "(" + column.writeExpression().replace("?", literal) + ")";
    }

    /** It has the form that DeepSync's queries have, so that they can use a partial index. */
    String isLive(Marker marker) {
        String name = marker.column().name();
        String live = of(marker.column(), marker.liveValue());
        return name + " is null" + (live == null ? "" : " or " + name + " = " + live);
    }
}

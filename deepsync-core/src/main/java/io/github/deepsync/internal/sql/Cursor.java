package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.schema.Formula;
import io.github.deepsync.internal.schema.MappedEntity;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.hibernate.type.descriptor.WrapperOptions;
import org.jspecify.annotations.Nullable;

/** Reads the columns of a result from left to right. */
public final class Cursor {

    private final ResultSet rows;
    private final WrapperOptions options;
    private int position;

    Cursor(ResultSet rows, WrapperOptions options) {
        this.rows = rows;
        this.options = options;
    }

    boolean advance() throws SQLException {
        position = 0;
        return rows.next();
    }

    public Key key(MappedEntity entity) throws SQLException {
        return key(entity.id().columns());
    }

    public Key key(List<Column> columns) throws SQLException {
        List<Object> parts = new ArrayList<>(2);
        for (Column column : columns) {
            parts.add(Objects.requireNonNull(value(column)));
        }
        return Key.of(parts);
    }

    @Nullable
    public Object value(Column column) throws SQLException {
        return column.extract(rows, ++position, options);
    }

    public @Nullable Object value(Formula formula) throws SQLException {
        return formula.isPlainNumber() ? anyNumber() : value(formula.result());
    }

    @Nullable
    public Object raw() throws SQLException {
        return rows.getObject(++position);
    }

    /** A number of any kind. MySQL's drivers take a {@code tinyint(1)} for a boolean, whatever it holds. */
    public @Nullable Object anyNumber() throws SQLException {
        Object value = raw();
        return value instanceof Boolean ? (Object) rows.getInt(position) : value;
    }

    public void skip(int columns) {
        position += columns;
    }

    public long number() throws SQLException {
        return rows.getLong(++position);
    }

    /** The rest of the row, as values to write again. */
    public List<Sql> asParameters() throws SQLException {
        List<Sql> values = new ArrayList<>();
        while (position < rows.getMetaData().getColumnCount()) {
            Object value = raw();
            values.add(
                    value == null
                            ? Sql.of("null")
                            : new Sql("?", List.of((statement, index, unused) -> statement.setObject(index, value))));
        }
        return values;
    }
}

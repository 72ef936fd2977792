package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.keys.Key;
import io.github.deepsync.internal.schema.Column;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.type.descriptor.WrapperOptions;
import org.jspecify.annotations.Nullable;

/** The queries for one row that a session factory has built. They differ from run to run only in the key, so each is built once. */
final class StatementTexts {
    /** Each tenant has texts of its own, and tenants may come and go. */
    private static final int MOST = 5_000;

    /** One column of the key that a statement is for. */
    record KeyPart(Column column, int part, Key key) implements Sql.Parameter {
        @Override
        public void bind(PreparedStatement statement, int index, WrapperOptions options) throws SQLException {
            column.bind(statement, index, key.part(part), options);
        }
    }

    private final Map<List<@Nullable Object>, Sql> byShape = new ConcurrentHashMap<>();

    /** Null if no query of that shape has been kept. */
    @Nullable
    Sql find(List<@Nullable Object> shape, Key key) {
        Sql built = byShape.get(shape);
        if (built == null) {
            return null;
        }
        List<Sql.Parameter> parameters = new ArrayList<>(built.parameters());
        parameters.replaceAll(
                each -> each instanceof KeyPart former ? new KeyPart(former.column, former.part, key) : each);
        return new Sql(built.text(), parameters);
    }

    void keep(List<@Nullable Object> shape, Sql query) {
        if (byShape.size() >= MOST) {
            byShape.clear();
        }
        byShape.put(shape, query);
    }
}

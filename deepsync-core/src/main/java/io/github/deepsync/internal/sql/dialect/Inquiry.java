package io.github.deepsync.internal.sql.dialect;

import java.sql.ResultSet;
import java.sql.SQLException;

/** How a dialect asks the database about itself. The application's {@code StatementInspector} sees each query. */
public interface Inquiry {

    /** Makes an answer of a whole result. */
    interface Reader<T> {
        T read(ResultSet rows) throws SQLException;
    }

    <T> T ask(String sql, Reader<T> reader);
}

package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.sql.dialect.Surroundings;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Has a query for a few rows also tell a transaction its {@link Surroundings}, which spares a round trip.
 *
 * @param column null if there is nothing to ask, or no way to ask it in SQL
 */
public record SurroundingsQuestion(
        TransactionFacts transaction, @Nullable String column) {

    public List<String> after(List<String> columns) {
        return column == null ? columns : Select.columns(columns, List.of(column));
    }

    public void read(Cursor row) throws SQLException {
        Object answer = column == null ? null : row.raw();
        if (answer != null && transaction.surroundings == null) {
            transaction.surroundings = Surroundings.parse(answer.toString());
        }
    }
}

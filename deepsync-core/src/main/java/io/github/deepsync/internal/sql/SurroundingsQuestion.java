package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.sql.dialect.SqlDialect;
import io.github.deepsync.internal.sql.dialect.Surroundings;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Has a query for a few rows also tell a transaction its {@link Surroundings}, or confirm its guess, which spares a round trip. */
public final class SurroundingsQuestion {
    private final TransactionFacts transaction;

    private final SqlDialect dialect;

    /** Null if there is nothing to ask, or no way to ask it in SQL. */
    private final @Nullable String column;

    SurroundingsQuestion(TransactionFacts transaction, SqlDialect dialect, boolean asks) {
        this.transaction = transaction;
        this.dialect = dialect;
        this.column = asks ? dialect.surroundingsColumn() : null;
    }

    /** Adds the question to a query, and returns the columns that the query then has. */
    public List<String> addTo(Select query, List<String> columns) {
        if (transaction.guessed) {
            String guess = Objects.requireNonNull(transaction.surroundings).text();
            query.where(new Sql(
                    dialect.exactText(Objects.requireNonNull(dialect.surroundingsColumn())) + " = "
                            + dialect.exactText("?"),
                    List.of((statement, index, options) -> statement.setString(index, guess))));
        }
        return column == null ? columns : Select.columns(columns, List.of(column));
    }

    public void read(Cursor row) throws SQLException {
        transaction.guessed = false;
        Object answer = column == null ? null : row.raw();
        if (answer != null && transaction.surroundings == null) {
            transaction.surroundings = Surroundings.parse(answer.toString());
        }
    }
}

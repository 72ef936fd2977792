package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.schema.Column;
import io.github.deepsync.internal.sql.dialect.RealColumn;
import io.github.deepsync.internal.sql.dialect.ServerTraits;
import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.jdbc.ReturningWork;

/** What one session factory has found out about its database. Each thing is asked once, when it is first needed. */
public final class Catalog {
    private final SqlDialect dialect;
    private final Map<List<String>, Object> known = new ConcurrentHashMap<>();

    public Catalog(SqlDialect dialect) {
        this.dialect = dialect;
    }

    public SqlDialect dialect() {
        return dialect;
    }

    RealColumn column(Column column, SharedSessionContractImplementor session) {
        return (RealColumn) ask(
                List.of(column.table(), column.name()),
                session,
                connection -> dialect.describe(connection, column.table(), column.name()));
    }

    String keyLookupHint(String table, SharedSessionContractImplementor session) {
        return (String) ask(List.of(table), session, connection -> dialect.keyLookupHint(connection, table));
    }

    boolean isIndexed(String table, List<String> columns, SharedSessionContractImplementor session) {
        return (Boolean) ask(
                List.of(table, columns.get(0), "index"),
                session,
                connection -> dialect.isIndexed(connection, table, columns));
    }

    boolean isUnique(String table, List<String> columns, SharedSessionContractImplementor session) {
        return (Boolean) ask(
                List.of(table, columns.toString(), "unique"),
                session,
                connection -> UniqueIndexes.cover(connection, table, columns));
    }

    ServerTraits server(SharedSessionContractImplementor session) {
        return (ServerTraits) ask(List.of(), session, dialect::traits);
    }

    /** The database is asked outside the map's lock, since it may have to wait. */
    private Object ask(List<String> subject, SharedSessionContractImplementor session, ReturningWork<Object> question) {
        Object answer = known.get(subject);
        if (answer == null) {
            // Under JTA, doWork would hand the connection back, perhaps unused, and a pool may then not resume on it.
            try {
                answer = question.execute(
                        session.getJdbcCoordinator().getLogicalConnection().getPhysicalConnection());
            } catch (SQLException failure) {
                throw session.getJdbcServices()
                        .getSqlExceptionHelper()
                        .convert(failure, "could not ask the database about itself or a column");
            }
            known.put(subject, answer);
        }
        return answer;
    }
}

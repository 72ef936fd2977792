package io.github.deepsync.internal.sql;

import io.github.deepsync.internal.sql.dialect.SqlDialect;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * What one session factory has found out about its databases. Tenants may have schemas that differ, and a replica is not its
 * primary, so each fact is kept under the place that it came from.
 */
public final class Catalog {

    /** Tenants that come and go must not fill the heap. */
    private static final int MOST_FACTS = 200_000;

    final StatementTexts texts = new StatementTexts();
    final ConnectionUrls urls = new ConnectionUrls();

    private final SqlDialect declared;
    private final Map<List<Object>, Object> known = new ConcurrentHashMap<>();
    private volatile Function<SharedSessionContractImplementor, TransactionFacts> transactions =
            session -> new TransactionFacts();

    public Catalog(SqlDialect declared) {
        this.declared = declared;
    }

    /** The dialect that Hibernate's stands for. It serves where there is no connection to ask. */
    public SqlDialect declaredDialect() {
        return declared;
    }

    /** To be called once the factory is built. */
    public void start(Function<SharedSessionContractImplementor, TransactionFacts> transactionOf) {
        transactions = transactionOf;
    }

    /** The database that a session's present transaction runs on. */
    public Database of(SharedSessionContractImplementor session) {
        return new Database(this, new HibernateJdbc(session), transactions.apply(session));
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // A subject says what kind of answer it has.
    <T> @Nullable T known(List<Object> subject) {
        return (T) known.get(subject);
    }

    /** The database is asked outside the map's lock, since it may have to wait. */
    <T> T fact(List<Object> subject, Supplier<T> question) {
        T answer = known(subject);
        if (answer == null) {
            answer = question.get();
            if (known.size() >= MOST_FACTS) {
                known.clear();
            }
            known.put(subject, answer);
        }
        return answer;
    }
}

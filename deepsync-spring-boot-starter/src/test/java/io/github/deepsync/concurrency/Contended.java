package io.github.deepsync.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Uses;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.springframework.dao.TransientDataAccessException;
import org.springframework.dao.support.DataAccessUtils;
import org.springframework.dao.support.PersistenceExceptionTranslator;
import org.springframework.transaction.annotation.Isolation;

/** What the tests of concurrency share: the isolation levels, retries, and the check at the end. */
@Uses(model = Office.class)
class Contended extends Contract {
    final AtomicInteger retries = new AtomicInteger();

    /** The levels at which DeepSync runs on the database. */
    List<Isolation> levels() {
        return switch (app.server) {
            case H2 -> List.of(Isolation.READ_COMMITTED);
            case MARIADB, MYSQL, GALERA, POSTGRESQL ->
                List.of(Isolation.READ_COMMITTED, Isolation.REPEATABLE_READ, Isolation.SERIALIZABLE);
        };
    }

    void begin(Isolation level, int rows) {
        app.emptyTables();
        transactions.setIsolationLevel(level.value());
        save(Office.rows(rows));
        retries.set(0);
    }

    /** Commits work as an application should: again, if it fails in a way that Spring calls transient. */
    void retrying(Runnable work) {
        for (int attempt = 1; ; attempt++) {
            try {
                tx(work);
                return;
            } catch (TransientDataAccessException conflict) {
                retries.incrementAndGet();
                assertThat(attempt).as("attempts").isLessThan(1000);
                LockSupport.parkNanos(ThreadLocalRandom.current().nextInt(1_000_000 * Math.min(attempt, 20)));
            }
        }
    }

    /** As a repository's would, this throws Spring's exceptions. */
    void translating(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException failure) {
            throw DataAccessUtils.translateIfNecessary(
                    failure, app.context.getBean("&entityManagerFactory", PersistenceExceptionTranslator.class));
        }
    }

    void assertNothingIsWrong(Object when) {
        Office.WRONG.forEach(
                query -> assertThat(ids(query)).as(when + ": " + query).isEmpty());
    }
}

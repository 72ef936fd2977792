package io.github.deepsync.support;

import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.deepsync.DeepSync;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** What a test does as the application would, and how it looks at the result with plain SQL. */
@ExtendWith(Databases.class)
public class Contract {

    protected App app;
    protected EntityManager em;
    protected DeepSync deepSync;
    protected JdbcTemplate jdbc;
    protected TransactionTemplate transactions;

    public void connect(App connected) {
        app = connected;
        em = SharedEntityManagerCreator.createSharedEntityManager(app.bean(EntityManagerFactory.class));
        deepSync = app.bean(DeepSync.class);
        jdbc = app.bean(JdbcTemplate.class);
        transactions = new TransactionTemplate(app.bean(PlatformTransactionManager.class));
    }

    protected void tx(Runnable work) {
        transactions.executeWithoutResult(status -> work.run());
    }

    /** Commits some work from another thread, while this one's transaction stays open. */
    protected void meanwhile(Runnable work) {
        CompletableFuture.runAsync(() -> tx(work)).join();
    }

    protected void save(Object... entities) {
        tx(() -> Arrays.stream(entities).forEach(em::persist));
    }

    /** The entity itself, since tests use fields, and a proxy's are empty. */
    protected <T> T find(Class<T> type, Object id) {
        return type.cast(Hibernate.unproxy(em.find(type, id)));
    }

    protected <T> void edit(Class<T> type, Object id, Consumer<T> change) {
        tx(() -> change.accept(find(type, id)));
    }

    protected void remove(Class<?> type, Object id) {
        tx(() -> em.remove(em.find(type, id)));
    }

    /** The ids in a table, or in {@code "table where ..."}. */
    protected List<Integer> ids(String from) {
        return jdbc.queryForList("select id from " + from + " order by id", Integer.class);
    }

    protected int count(String from) {
        return jdbc.queryForObject("select count(*) from " + from, Integer.class);
    }

    /** One column of a table, by id. */
    protected <T> List<T> column(Class<T> type, String column, String from) {
        return jdbc.queryForList("select " + column + " from " + from + " order by id", type);
    }

    /** The exception of a type that some work throws, be it wrapped by a commit or not. */
    protected static <T extends Throwable> T failure(Class<T> type, Runnable work) {
        Throwable thrown = catchThrowable(work::run);
        return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
                .filter(type::isInstance)
                .map(type::cast)
                .findFirst()
                .orElseThrow(() -> new AssertionError("expected a " + type.getSimpleName(), thrown));
    }
}

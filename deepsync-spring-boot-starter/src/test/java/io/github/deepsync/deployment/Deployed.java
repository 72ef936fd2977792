package io.github.deepsync.deployment;

import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.deepsync.support.App;
import io.github.deepsync.support.Contract;
import io.github.deepsync.support.Uses;
import java.sql.Connection;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** A test that changes the schema or the set-up, and takes that back at its end. */
@Uses(model = Market.class)
class Deployed extends Contract {
    private final Deque<Runnable> undo = new ArrayDeque<>();

    @AfterEach
    void takeBack() {
        while (!undo.isEmpty()) {
            undo.pop().run();
        }
    }

    void atEnd(Runnable action) {
        undo.push(action);
    }

    void sql(String... statements) {
        List.of(statements).forEach(jdbc::execute);
    }

    /** Goes on with an application that has found out nothing yet, and is closed with the test. */
    void use(App fresh) {
        atEnd(fresh::close);
        connect(fresh);
    }

    /** Runs work in a transaction that has two seconds, while another holds a lock. Returns what it threw, if anything. */
    Throwable behind(String locking, Runnable work) throws Exception {
        TransactionTemplate timed = new TransactionTemplate(app.bean(PlatformTransactionManager.class));
        timed.setTimeout(2);
        try (Connection other = app.bean(DataSource.class).getConnection();
                java.sql.Statement statement = other.createStatement()) {
            other.setAutoCommit(false);
            statement.execute(locking);
            try {
                return CompletableFuture.supplyAsync(
                                () -> catchThrowable(() -> timed.executeWithoutResult(status -> work.run())))
                        .get(15, TimeUnit.SECONDS);
            } finally {
                other.rollback();
            }
        }
    }
}

package io.github.deepsync.concurrency;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.RowNotFoundException;
import io.github.deepsync.support.App;
import io.github.deepsync.support.Identified;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Consumer;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.transaction.annotation.Isolation;

/** One of two parties to a race, on a node of its own where there are several. */
final class Actor extends Contended {
    final int freshId;

    Actor(App node, Isolation level, int freshId) {
        connect(node);
        transactions.setIsolationLevel(level.value());
        this.freshId = freshId;
    }

    /** Commits an operation, retrying as an application should, and tells how it ended. */
    String perform(Consumer<Actor> operation) {
        try {
            retrying(() -> translating(() -> operation.accept(this)));
            return "done";
        } catch (RuntimeException failure) {
            Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
            return cause instanceof NoSuchElementException || cause instanceof RowNotFoundException
                    ? "not found"
                    : cause instanceof DeepSyncException ? cause.getClass().getSimpleName() : failure.toString();
        }
    }

    <T> T get(Class<T> type, int id) {
        return Optional.ofNullable(find(type, id)).orElseThrow();
    }

    <T extends Identified> void add(T entity, Consumer<T> setUp) {
        em.persist(Identified.with(entity, freshId, setUp));
    }

    void delete(Class<?> type, int id) {
        deepSync.delete(type, id);
    }

    <T> T reference(Class<T> type, int id) {
        return em.getReference(type, id);
    }

    void removeNow(Class<?> type, int id) {
        em.remove(get(type, id));
    }

    void restore(Class<?> type, int id) {
        deepSync.restore(type, id);
    }

    void purge(Class<?> type, int id) {
        deepSync.purge(type, id);
    }

    void watching(Consumer<String> beforeStatement, Runnable work) {
        app.watching(beforeStatement, work);
    }

    <T> T bean(Class<T> type) {
        return app.bean(type);
    }

    void bulk(String statement) {
        em.createQuery(statement).executeUpdate();
    }

    void flush() {
        em.flush();
    }
}

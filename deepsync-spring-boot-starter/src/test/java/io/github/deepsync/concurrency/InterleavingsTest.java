package io.github.deepsync.concurrency;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.deepsync.DeepSyncException;
import io.github.deepsync.concurrency.Office.Member;
import io.github.deepsync.concurrency.Office.Owner;
import io.github.deepsync.concurrency.Office.Site;
import io.github.deepsync.concurrency.Office.Subtask;
import io.github.deepsync.concurrency.Office.Task;
import io.github.deepsync.support.App;
import io.github.deepsync.support.OnEachDatabase;
import io.github.deepsync.support.Server;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.springframework.transaction.annotation.Isolation;

class InterleavingsTest extends Contended {

    @OnEachDatabase
    void theLastTwoSubtasks() {
        race(() -> find(Subtask.class, 1).done = true, () -> find(Subtask.class, 2).done = true);
        assertThat(ids("task where done")).containsExactly(1);
    }

    @OnEachDatabase(Server.MARIADB)
    void theSameThroughMySqlsDriver() {
        try (App other = App.join(app.server, app.url.replace("jdbc:mariadb", "jdbc:mysql"), Office.class)) {
            connect(other);
            theLastTwoSubtasks();
        }
    }

    @OnEachDatabase
    void aNewSubtaskAgainstACompletion() {
        race(
                () -> find(Subtask.class, 1).done = true,
                () -> find(Subtask.class, 2).done = true,
                () -> em.persist(Office.subtask(99, em.getReference(Task.class, 1))));
        assertThat(ids("task where size = 3 and not done")).containsExactly(1);
    }

    @OnEachDatabase
    void aMoveAgainstACompletion() {
        race(
                () -> find(Subtask.class, 3).done = true,
                () -> find(Subtask.class, 1).done = true,
                () -> find(Subtask.class, 1).task = em.getReference(Task.class, 2));
    }

    @OnEachDatabase
    void twoSitesOfOneUser() {
        race(() -> find(Site.class, 1).active = false, () -> find(Site.class, 2).active = false);
        assertThat(ids("guest where not active")).containsExactly(1);
    }

    @OnEachDatabase
    void aNewLinkAgainstItsSourcesChange() {
        race(
                () -> Stream.of(1, 2).forEach(id -> find(Site.class, id).active = false),
                () -> find(Site.class, 3).active = false,
                () -> find(Member.class, 1).sites.add(find(Site.class, 3)));
        assertThat(ids("member where active")).isEmpty();
    }

    @OnEachDatabase
    void twoOwnersOfOneLabelDeletedAtOnce() {
        race(() -> deepSync.delete(Owner.class, 1), () -> find(Owner.class, 2).deletedAt = Instant.now());
        assertThat(ids("label where deleted_by_cascade")).containsExactly(1);
    }

    @OnEachDatabase
    void aRestoreAgainstADelete() {
        race(
                () -> deepSync.delete(Owner.class, 1),
                () -> deepSync.restore(Owner.class, 1),
                () -> deepSync.delete(Owner.class, 2));
        assertThat(ids("label where deleted_by_cascade")).isEmpty();
    }

    @OnEachDatabase
    void aNewChildAgainstItsParentsChange() {
        race(
                () -> find(Site.class, 2).active = false,
                () -> find(Site.class, 1).active = false,
                () -> em.persist(Office.post(em.getReference(Member.class, 1))));
        assertThat(count("post where member_id = 1 and not active")).isEqualTo(2);
    }

    @OnEachDatabase
    void twoFollowsThatTouchEachOthersUsers() {
        race(() -> em.persist(Office.follow(1, em, 1, 2)), () -> em.persist(Office.follow(2, em, 2, 1)));
        assertThat(column(Integer.class, "version", "profile")).containsExactly(2, 2, 0);
    }

    @OnEachDatabase(Server.POSTGRESQL)
    void aboveReadCommittedNoRowIsSharedAndThenWritten() {
        begin(Isolation.REPEATABLE_READ, 3);
        List<String> seen = new ArrayList<>();

        app.watching(
                sql -> {
                    if (sql.startsWith("update member")) {
                        seen.addAll(CompletableFuture.supplyAsync(() -> jdbc.queryForList(
                                        "select 'sharable' from member where id = 1 for share skip locked",
                                        String.class))
                                .join());
                        seen.add("written");
                    }
                },
                () -> tx(() -> em.persist(Office.post(em.getReference(Member.class, 1)))));

        assertThat(seen).containsOnly("written");
    }

    @OnEachDatabase(Server.H2)
    void h2AboveReadCommittedIsRefusedByName() {
        begin(Isolation.READ_COMMITTED, 3);
        transactions.setIsolationLevel(Isolation.REPEATABLE_READ.value());
        assertThat(failure(DeepSyncException.class, () -> edit(Subtask.class, 1, subtask -> subtask.done = true)))
                .hasMessageContainingAll("H2", "REPEATABLE READ");
    }

    private void race(Runnable a, Runnable b) {
        race(() -> {}, a, b);
    }

    /** At each isolation level and in both orders, one transaction runs while the other has flushed and not committed. */
    private void race(Runnable setUp, Runnable a, Runnable b) {
        for (Isolation level : levels()) {
            for (List<Runnable> order : List.of(List.of(a, b), List.of(b, a))) {
                begin(level, 3);
                tx(setUp);
                overlap(order.get(0), order.get(1));
                assertNothingIsWrong(level);
                assertThat(level == Isolation.READ_COMMITTED ? retries.get() : 0)
                        .as("retries at READ COMMITTED")
                        .isZero();
            }
        }
    }

    private void overlap(Runnable first, Runnable second) {
        AtomicReference<CompletableFuture<Void>> other = new AtomicReference<>();
        retrying(() -> {
            translating(first);
            translating(em::flush);
            if (other.get() == null) {
                other.set(CompletableFuture.runAsync(
                        () -> retrying(() -> translating(second)), work -> new Thread(work).start()));
                Awaitility.await()
                        .pollInterval(Duration.ofMillis(app.server == Server.MARIADB ? 120 : 10))
                        .until(() -> other.get().isDone() || count(app.server.lockWaits()) > 0);
            }
        });
        other.get().join();
    }
}
